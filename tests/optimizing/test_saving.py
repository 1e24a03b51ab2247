"""A saved code and its search give way only to a run that has a measured code of its own."""

import json
import shutil
import signal
from pathlib import Path

import pytest
import truth

import designer

WORDS = "optimize --k 96 --n 144,192 --bits 6,6,8 --iterations 5 --target-fer 0.01 -o a.json"


@pytest.fixture(scope="module")
def earlier(tmp_path_factory):
    folder = tmp_path_factory.mktemp("earlier")
    options = {"bits": "6,6,8", "iterations": 5, "target_fer": 0.01, "effort": 0.4}
    designer.optimize(k=96, n="144,192", output=folder / "a.json", **options)
    return folder


@pytest.fixture
def is_untouched(earlier, tmp_path):
    shutil.copytree(earlier, tmp_path, dirs_exist_ok=True)
    names = "a.json", "a.json.search"
    return lambda: all((tmp_path / n).read_bytes() == (earlier / n).read_bytes() for n in names)


@pytest.mark.parametrize(("more", "status"), [
    ("--resume --time-limit 1e-9", 3), ("--time-limit 1e-9", 3), ("--max-edges 300", 3),
    ("--max-edges 9", 1), ("--resume --z 12", 2),
])  # fmt: skip
def test_a_run_without_a_measured_code_replaces_nothing(
    design, is_untouched, more, status, monkeypatch
):
    monkeypatch.setattr("designer.cli.prelude._LEAST_SECONDS", 1e-9)
    assert design(f"{WORDS} {more}").status == status and is_untouched()


def test_a_first_code_goes_beside_the_saved_one(design, is_untouched, monkeypatch):
    monkeypatch.setattr("designer.optimizing.session.Session.improve", lambda *_: None)
    run = design(f"{WORDS} --effort 0.3")
    assert run.status == 3 and is_untouched() and "design compile" in run.out
    assert designer.read("a.unfinished.json").lengths == (144, 192)


def test_a_measured_run_replaces_both(design, is_untouched, tmp_path):
    assert design(f"{WORDS} --effort 0.4 --seed 5").status == 0 and not is_untouched()
    saved, search = (json.loads((tmp_path / n).read_text()) for n in ("a.json", "a.json.search"))
    assert saved["made_by"]["options"]["seed"] == 5 and search["tried"] == saved["tried"]
    assert not list(tmp_path.glob("*unfinished*"))


@pytest.mark.slow
def test_a_rerun_keeps_others_out_and_is_saved_beside_on_a_signal(
    spawn, design, is_untouched, tmp_path
):
    process = spawn(f"{WORDS} --effort 40 --quiet")
    truth.wait_until((tmp_path / "a.unfinished.json.search").exists, 240)
    second = design(f"{WORDS} --effort 0.1")
    assert second.status == 2 and "another run" in second.err
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 130 and is_untouched()
    assert design(f"{WORDS} --effort 0.3 --resume -o a.unfinished.json").status == 0


@pytest.mark.parametrize("words", [
    "lift ones.txt --girth 14", "lift ones.txt --girth 12 --z 900 --time-limit 1e-9",
    "solve --J 12 --L 28 --dv 3 --n2 10",
])  # fmt: skip
def test_no_command_puts_a_failure_in_the_place_of_a_code(design, is_untouched, tmp_path, words):
    (tmp_path / "ones.txt").write_text("1 1 1 1 1 1 1\n" * 3)
    assert design(f"{words} -o a.json").status in (1, 3) and is_untouched()


def test_a_format_that_may_not_hold_the_design_is_refused_at_once(design, monkeypatch):
    monkeypatch.setattr("designer.optimizing.session.Session.secure", None)
    run = design("optimize --n 96 --k 48 -o a.alist")
    assert run.status == 2 and "--flat" in run.err


def test_a_resumed_run_that_is_cut_off_at_once_gives_the_saved_best(
    design, is_untouched, monkeypatch
):
    monkeypatch.setattr("designer.optimizing.session.Session.improve", lambda *_: None)
    run = design(f"{WORDS} --effort 0.3 --resume --json")
    best = json.loads(Path("a.json.search").read_text())["kept"][0]["family"]
    assert run.status == 3 and is_untouched() and json.loads(run.out)["mother"] == best["mother"]
