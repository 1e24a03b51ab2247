"""`optimize` for a range of k. Each table is checked at every k, from its matrices."""

import json
import signal
from dataclasses import replace
from fractions import Fraction
from itertools import count
from math import ceil

import numpy as np
import pytest
import truth

import designer
from designer.analysis.codewords import orbit_of
from designer.optimizing.brief import Brief
from designer.optimizing.limits import within
from designer.optimizing.proposing.few_iterations.words import extended
from designer.optimizing.rivals import named_rival
from designer.optimizing.span import Span
from designer.optimizing.tables import completing, grid
from designer.optimizing.tables.checker import confirm_table
from designer.solvers.budget import OutOfTime

RATES = Fraction(2, 3), Fraction(2, 5)
WORDS = "optimize --k 150:330 --rate 2/3,0.4 --bits 6,6,8 --iterations 5 --target-fer 0.02"
QUICK = {"k": (150, 330), "rate": RATES, "bits": "6,6,8", "iterations": 5, "target_fer": 0.02}


@pytest.fixture(scope="module")
def result():
    return designer.optimize(against="5g", effort=4, threads=2, **QUICK)


def test_every_k_gives_a_code_with_no_more_edges_than_the_rival(result):
    for k in range(150, 331):
        for n in (ceil(k / rate) for rate in RATES):
            ours = result.table.family(k, [n]).member()
            theirs = designer.standard("5g", k=k, n=n).code.member()
            assert (ours.n, len(ours.unfilled) - ours.code.m) == (n, k)
            assert ours.code.ones <= theirs.code.ones


def test_every_size_has_its_girth_and_encodes_in_linear_time(result):
    assert [size["z"] for size in result.lifting_sizes] == [
        15,
        16,
        18,
        20,
        22,
        24,
        26,
        28,
        30,
        32,
        36,
    ]
    for size in result.lifting_sizes:
        mother = result.table.mother(size["z"])
        assert size["girth"] == truth.girth(mother) >= 6
        assert truth.rank(truth.dense(mother)[:, -mother.m :]) == mother.m
        k = size["k"][0]
        code = designer.standard(result, k=k, n=2 * k).code
        sent = designer.Encoder(code).send(message := np.arange(k) % 3 % 2)
        assert (designer.Decoder(code).receive(8.0 - 16.0 * sent).messages == message).all()


def test_the_lightest_words_are_words_of_that_weight(result):
    for size in result.lifting_sizes:
        assert len(size["lightest_words"]) == len(RATES)
        for word in size["lightest_words"]:
            member = result.table.family(word["k"], [word["n"]]).member()
            bits = np.isin(np.arange(member.code.n), word["codeword"])
            assert not (truth.dense(member.code) @ bits.astype(int) % 2).any()
            assert not bits[member.fillers].any() and bits[member.sent].sum() == word["weight"] > 0


def test_the_grid_has_sizes_that_the_search_never_saw(result):
    cases = result.to_json()["cases"]
    assert {case["k"] for case in cases} - set(result.simulated_k) >= {195, 254, 330}
    gains = [case.gain.db for case in result.cases if case.gain]
    assert len(gains) == result.cases_with_a_gain >= 6
    assert result.mean_gain_db == pytest.approx(np.mean(gains), abs=1e-3)
    assert cases[result.worst_case]["gain_db"] == min(gains)


def test_a_stated_figure_is_that_of_the_code_that_the_user_gets(result):
    case = result.cases[-1]
    code = designer.standard(result, k=case.k, n=case.n).code
    counted = designer.simulate(code, ebn0=case.performance.ebn0, min_errors=300, seed=9)
    assert 0.012 < counted.points[0].fer < 0.033


def test_a_word_is_extended_as_the_encoder_would():
    family = designer.standard("5g", k=160, n=700, variant=2).code
    word = designer.Encoder(family).encode(np.arange(160) % 7 == 0)
    start = family.member(200).code
    orbit = replace(orbit_of(start, np.array([0])), bits=np.flatnonzero(word[: start.n]))
    assert (extended(start.J, [orbit], family)[0] == np.flatnonzero(word)).all()


def test_a_wrong_table_is_never_shown(result):
    span = Span.checked((150, 330), RATES, 10, None, 1)
    brief = within(None, Brief.of(span.lengths(330), 330).over(span))
    table = result.table
    confirm_table(brief, table, None)
    flat = tuple(dict.fromkeys((*entry[:-1], entry[-1] % 2) for entry in table.entries))
    row, column, *shifts = table.entries[-1]
    turned = (*table.entries[:-1], (row, column, *(shift + 1 for shift in shifts)))
    for entries, fault in ((flat, "girth"), (turned, "dual diagonal")):
        with pytest.raises((designer.CheckFailed, designer.InputError), match=f"{fault}|twice"):
            confirm_table(brief, replace(table, entries=entries), None)
    lighter = replace(table, entries=table.entries[1:])
    with pytest.raises(designer.CheckFailed, match="more edges than"):
        confirm_table(brief, table, named_rival(lighter, brief.sizes))


def test_the_limits_on_edges_are_the_tightest_of_any_k():
    span = Span.checked((2050, 2200), (Fraction(885, 1024), Fraction(2, 3)), 44, 192, 8)
    limits = {}
    for k in range(2050, 2201):
        for n in span.lengths(k):
            blocks, z = ceil((n - k) / span.z_for(k)), span.z_for(k)
            ones = designer.standard("5g", k=k, n=n, variant=1).code.ones
            limits[blocks] = min(limits.get(blocks, ones), ones // z)
    brief = Brief.of(span.lengths(2200), 2200).over(span)
    needs = within(named_rival("5g", brief.sizes, 1), brief).span.needs
    assert {need.blocks: need.edges for need in needs} == limits


@pytest.mark.parametrize(("words", "cause"), [
    ("--k 720:3841 --rate 1/2 --information-columns 10", "no lifting size serves k = 3,841"),
    ("--k 720:3840 --rate 1/2 --information-columns 10 --max-z 200", "which is 192"),
    ("--k 40:3840 --rate 1/2", "Start at k = 71"),
    ("--k 720:3840 --rate 0.99", "between 0.05 and 0.98"),
    ("--k 720:3840 --rate 1/2,1/21", "not 1/21"), ("--k 720:3840 --rate 1/0", "fraction"),
    ("--k 720:3840 --rate nan", "between"), ("--k 3840:720 --rate 1/2", "720:3840"),
    ("--k 720: --rate 1/2", "two whole numbers"), ("--k 720:3840", "rate"),
    ("--k 720:3840 --n 5000", "give rate"), ("--k 720:3840 --rate 1/2 --z 96", "max_z"),
    ("--k 720:5000 --rate 1/5 --against 5g", "graph 2 holds at most 3840"),
    ("--k 720:3840 --rate 1/2 -o t.alist", "a table needs"),
    ("--k 720 --n 1440 --information-columns 10", "range of k"),
    ("--k 720 --n 1440 --variant 1", "against"), ("--k 720 --n 1440 --rate 1/2", "give n and k"),
])  # fmt: skip
def test_a_request_that_cannot_be_served_exits_at_once(design, words, cause):
    run = design(f"optimize {words}")
    assert run.status == 2 and cause in run.err


def test_limits_that_no_table_of_ours_can_meet_are_not_searched(design):
    run = design("optimize --k 720:3840 --rate 0.9 --information-columns 10 --no-puncture")
    assert run.status == 3 and "three block rows" in run.out


def test_a_rate_and_a_largest_z_serve_one_k_too():
    found = designer.optimize(k=96, rate="1/2", max_z=7, target_fer=0.05, effort=0.3)
    assert found.code.lengths == (192,) and found.code.z <= 7


def test_the_command_prints_saves_draws_and_resumes(design, tmp_path):
    words = f"{WORDS} --modulation 16qam --iterations 4,8 --effort 1.5 -o t.json"
    run = design(f"{words} --plot gains.svg")
    (tmp_path / "printed").write_text(run.out)
    assert run.status == 0 and designer.read("printed") == designer.read("t.json")
    assert (tmp_path / "gains.svg").read_text().count("iterations, frame error rate") == 2
    tried = json.loads((tmp_path / "t.json").read_text())["tried"]
    assert json.loads(design(f"{words} --resume --json").out)["tried"] > tried
    assert "that search had" in design(f"{words} --resume --k 150:320").err


@pytest.mark.slow
def test_a_cluster_gives_the_table_that_threads_do(scheduler):
    spread = designer.optimize(scheduler=scheduler, effort=1, threads=2, **QUICK)
    assert spread.table == designer.optimize(effort=1, threads=2, **QUICK).table


@pytest.mark.slow
def test_a_signal_leaves_a_whole_table_that_says_what_it_lacks(spawn, tmp_path):
    process = spawn(f"{WORDS} --effort 60 --quiet -o t.json")
    truth.wait_until((tmp_path / "t.json.search").exists)
    process.send_signal(signal.SIGINT)
    out, _ = process.communicate(timeout=60)
    assert process.returncode == 130 and "girth alone" in out and "not measured" in out
    table = designer.read(tmp_path / "t.json")
    assert all(truth.girth(table.mother(z)) >= 6 for z in table.sizes)


@pytest.mark.parametrize(("name", "ks", "columns", "max_z", "symbol", "variant"), [
    ("wide", (720, 3840), 10, None, 1, None), ("contest", (2112, 8448), 44, 192, 8, 1),
])  # fmt: skip
def test_the_published_tables_pass_the_checker_beside_5g(name, ks, columns, max_z, symbol, variant):
    table = designer.read(truth.ROOT / "instances" / "codes" / "tables" / f"{name}.json.gz")
    span = Span.checked(ks, table.rates, columns, max_z, symbol)
    brief = Brief.of(span.lengths(ks[1]), ks[1]).over(span)
    rival = named_rival("5g", brief.sizes, variant)
    confirm_table(within(rival, brief), table, rival)
    assert table.sizes == span.sizes and truth.girth(table.mother(span.sizes[0])) == 6


def test_a_case_that_was_not_counted_gets_a_second_try(monkeypatch):
    whole, calls = grid.cases_of, count()

    def cases_of(brief, member, guesses, rivals, effort, run, **options):
        return whole(brief, member, guesses, rivals, effort if next(calls) else 0, run, **options)

    monkeypatch.setattr("designer.optimizing.session.Session.improve", lambda *_: None)
    monkeypatch.setattr(grid, "cases_of", cases_of)
    result = designer.optimize(**QUICK | {"k": (150, 150), "rate": 0.5}, effort=2)
    assert result.cases[0].performance.ebn0_interval and next(calls) == 2


def test_a_chain_keeps_its_first_lift_if_the_time_ends_in_the_second(monkeypatch):
    whole, calls = completing.FamilyLifter.lift, count()

    def lift(lifter, effort):
        if next(calls) % 2:
            raise OutOfTime
        return whole(lifter, effort)

    monkeypatch.setattr("designer.optimizing.session.Session.improve", lambda *_: None)
    monkeypatch.setattr(completing.FamilyLifter, "lift", lift)
    assert designer.optimize(effort=0.5, threads=1, **QUICK).lifted_for_girth_alone == []
