"""Limits and channels for a low floor."""

import json

import numpy as np
import pytest
import truth
from scipy.stats import entropy, norm

import designer
from designer.codes.decoder_spec import DecoderSpec
from designer.optimizing.brief import Brief
from designer.optimizing.proposing.mending import Mender
from designer.optimizing.proposing.plans import Design
from designer.optimizing.search.candidates import Counts, Floor
from designer.optimizing.search.forecast import Forecaster
from designer.optimizing.search.loop import Search
from designer.optimizing.timing import default_seconds
from designer.running.run import Run
from designer.solvers.budget import Budget

QUICK = {"effort": 1.5, "threads": 1, "target_fer": 1e-2}
FIXED = {"bits": "6,6,8", "step": 0.5, "offset": 0.5, "scale": 1, "iterations": 6}


def lightest_by_enumeration(family, n):
    messages = np.arange(1, 2**family.k)[:, None] >> np.arange(family.k) & 1
    return designer.Encoder(family).encode(messages)[:, family.member(n).sent].sum(axis=1).min()


@pytest.mark.parametrize("options", [
    {"n": 288, "k": 192}, {"n": 301, "k": 197}, {"n": (240, 360), "k": 120, **FIXED},
    {"n": 288, "k": 144, "dual_diagonal": True},
])  # fmt: skip
def test_every_information_column_has_the_least_degree_in_every_member(options):
    result = designer.optimize(min_column_degree=5, **options, **QUICK)
    assert result.status == "feasible"
    for member in result.family.members:
        assert member.code.to_sparse().toarray()[:, : member.k].sum(axis=0).min() >= 5


def test_a_table_keeps_the_least_degree():
    options = {"k": (200, 220), "rate": "1/2,1/3", "min_column_degree": 4, **FIXED}
    table = designer.optimize(**options, **QUICK).table
    for k in (200, 201, 220):
        assert table.family(k, [2 * k]).to_sparse().toarray()[:, :k].sum(axis=0).min() >= 4


@pytest.mark.parametrize(
    ("n", "k", "distance"), [((64,), 16, 15), ((47,), 14, 10), ((48, 72), 16, 9)]
)
def test_no_member_has_a_word_below_the_least_distance(n, k, distance):
    result = designer.optimize(n=n, k=k, min_distance=distance, **QUICK | {"effort": 4})
    assert result.status == "feasible" and result.required_distance["proved"]
    assert min(lightest_by_enumeration(result.family, own) for own in n) >= distance


def test_a_word_that_the_lifter_missed_is_caught(monkeypatch):
    monkeypatch.setattr(Mender, "to_the_distance", lambda self: (self._design, 0.1))
    result = designer.optimize(n=64, k=16, min_distance=24, **QUICK)
    assert result.status == "unknown" and result.code is None


@pytest.mark.parametrize(("words", "reason"), [
    ("--n 128 --k 64 --min-distance 40", "Griesmer"),
    ("--n 1280,2560 --k 1024 --min-distance 100", "sphere-packing"),
    ("--n 128 --k 64 --min-column-degree 5 --max-column-degree 4", "--max-column-degree 4"),
    ("--n 128 --k 64 --min-column-degree 4 --max-edges 319", "--max-edges 319"),
    ("--n 1280 --k 1024 --min-column-degree 9 --against 5g", "need 9,216"),
    ("--n 128 --k 96 --min-column-degree 5 --z 8 --no-puncture --single-edges", "at most 4"),
    ("--n 128 --k 96 --min-column-degree 4 --z 8 --no-puncture --max-row-degree 12", "at most 384"),
])  # fmt: skip
def test_what_counting_rules_out_exits_1_with_the_reason(design, words, reason):
    run = design(f"optimize {words} --json")
    assert run.status == 1 and reason in json.loads(run.out)["reason"]


def test_the_solver_names_the_limits_that_conflict_in_our_form():
    options = {"min_column_degree": 6, "max_row_degree": 19, "z": 16, "max_column_degree": 9}
    options |= {"no_puncture": True, **QUICK}
    result = designer.optimize(n=(256, 320), k=192, **options)
    assert result.status == "unknown" and "min_column_degree" in result.conflict
    assert "max_column_degree" not in result.conflict


def test_a_design_for_the_bsc_gives_the_p_that_a_count_confirms(design, tmp_path):
    words = "optimize --n 240 --k 120 --channel bsc --iterations 20 --target-fer 1e-2 --effort 2"
    printed = design(words, "-o", "code.json", "--plot", "code.svg").out
    found = json.loads((tmp_path / "code.json").read_text())["performance"]
    p, (low, high) = found["p"], found["p_interval"]
    assert "ebn0" not in found and low < p < high < found["limit_p"] and "Eb/N0" not in printed
    assert found["efficiency"] == pytest.approx(0.5 / entropy([p, 1 - p], base=2), rel=1e-3)
    (point,) = designer.simulate("code.json", channel="bsc", p=p, min_errors=200).points
    assert 0.006 < point.fer < 0.016
    assert all(word in (tmp_path / "code.svg").read_text() for word in ("target", "floor"))


def test_a_design_for_reads_states_its_thresholds_and_resumes_only_for_those(tmp_path):
    options = {"n": 240, "k": 180, "output": tmp_path / "code.json", **FIXED, **QUICK}
    found = designer.optimize(reads=3, **options).to_json()["performance"]
    assert len(found["thresholds"]) == 3 and len(found["region_llrs"]) == 4
    assert found["efficiency"] > 1 and {point["reads"] for point in found["points"]} == {3}
    with pytest.raises(designer.InputError, match="reads 3, not 2"):
        designer.optimize(reads=2, resume=True, **options)


def test_no_finalist_gets_in_without_an_estimate_of_its_floor(monkeypatch):
    whole, finalists = Search._with_new_lifts, []

    def with_new_lifts(search, share):
        finalists.extend(search._distinct(2))
        return whole(search, share)

    monkeypatch.setattr(Search, "_with_new_lifts", with_new_lifts)
    result = designer.optimize(n=128, k=64, **FIXED, **QUICK | {"target_fer": 1e-9, "effort": 3})
    assert finalists and all(own.floors for own in finalists)
    assert result.performance.outcome != "counted" and len(result.performance.floors) > 1


def test_a_forecast_follows_a_floor_down_as_slowly_as_its_height_says():
    """A floor from 100 words of weight 8 is known exactly at every level."""
    decoder = DecoderSpec("min-sum", "layered", 5, bits=(6, 6, 8))
    case = Brief.of([1000], 800, decoder=decoder).cases[0]

    def floor(ebn0):
        return 100 * norm.sf((2 * 0.8 * 8 * 10 ** (ebn0 / 10)) ** 0.5)

    def forecast(*floors):
        return Forecaster(case, floor(6.5)).forecast([Counts(3.0, 10_000, 100)], (), floors).ebn0

    assert forecast(Floor(5.0, floor(5.0))) == pytest.approx(6.5, abs=0.03)
    # A short estimate that missed everything does not hide what a long one found.
    assert forecast(Floor(5.0, floor(5.0), 4), Floor(5.0, 0.0, 1)) == pytest.approx(6.5, abs=0.08)


class AnyShifts:
    def fixed_shifts(self, rows, columns):
        return {}

    def allows(self, brief, family):
        return True


def test_mending_lowers_a_counted_floor():
    """These shifts have girth 6, and so many 6-cycles that the distance is 6."""
    shifts = [[[row * column] for column in range(6)] for row in range(3)]
    family, decoder = (
        designer.Family(designer.Code.from_shifts(shifts, 31)),
        DecoderSpec(iterations=20),
    )
    brief = Brief.of([family.sent], family.k, decoder=decoder, target_fer=1e-7)
    mender = Mender(
        brief, Design(AnyShifts(), family, ((),)), 1.5, np.random.default_rng(0), Budget()
    )
    mended = mender.for_its_floor(brief.cases[0], 5.0).design.family
    counting = {"ebn0": 4.5, "iterations": 20, "min_errors": 10**6, "max_frames": 200_000}
    before, after = designer.simulate([family, mended], **counting).points
    assert before.errors > 5 * after.errors and before.errors > 30
    assert truth.girth(mended) >= 6 and (mended.protograph.matrix == 1).all()


def test_the_default_time_grows_only_to_count_a_low_target_in_fixed_point():
    def seconds(target, bits):
        decoder = DecoderSpec("min-sum", "layered", 8, bits=bits)
        return default_seconds(
            Brief.of([1280], 1024, decoder=decoder, target_fer=target), 1, Run(threads=2)
        )

    assert seconds(1e-4, (8, 8, 12)) == seconds(1e-7, None) == seconds(1e-10, (8, 8, 12)) == 60
    assert 200 < seconds(1e-7, (8, 8, 12)) < 900
