"""Signals, limits that end at once, saves that fail, and results that say how to repeat them."""

import json
import os
import signal
import time

import pytest
import truth

import designer
from designer.models.errors import InputError

LONG_RUNS = {
    "optimize": ("optimize --n 96 --k 48 --effort 300", "codes tried"),
    "lift": ("lift ones.txt --girth 10 --effort 300", "z = "),
    "simulate": ("simulate code.qc --ebn0 9 --max-frames 9999999999", "frames"),
}


@pytest.fixture(autouse=True)
def inputs(tmp_path):
    designer.write(truth.tanners_code(), tmp_path / "code.qc")
    (tmp_path / "ones.txt").write_text("1 1 1 1 1 1 1\n" * 3)


@pytest.mark.parametrize(
    ("name", "number"),
    [("optimize", signal.SIGTERM), ("lift", signal.SIGHUP), ("simulate", signal.SIGTERM)],
)
def test_a_schedulers_signal_keeps_the_result_even_if_it_comes_twice(spawn, tmp_path, name, number):
    words, sign_of_life = LONG_RUNS[name]
    process = spawn(f"{words} -o kept.json")
    assert sign_of_life in process.stderr.readline()
    process.send_signal(number)
    time.sleep(0.05)
    process.send_signal(number)
    assert process.wait(60) == 130
    kept = json.loads((tmp_path / "kept.json").read_text())
    assert kept["points"][0]["frames"] if name == "simulate" else kept["code"]["shifts"]
    assert kept["made_by"]["command"] == name


def test_analyze_keeps_what_it_has_on_sigterm(spawn, tmp_path):
    process = spawn("analyze code.qc --trapping-sets 40,20 --time-limit 600 -o kept.json")
    process.stderr.readline()
    process.terminate()
    assert process.wait(60) == 130
    assert json.loads((tmp_path / "kept.json").read_text())["girth"] == 8


def test_an_ignored_hang_up_stays_ignored(spawn):
    ignore = lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)  # noqa: E731
    process = spawn(LONG_RUNS["simulate"][0], preexec_fn=ignore)
    process.stderr.readline()
    process.send_signal(signal.SIGHUP)
    assert "frames" in process.stderr.readline() and "frames" in process.stderr.readline()
    assert process.poll() is None


@pytest.mark.parametrize("limit", [1e-9, 0.01, 0.3])
@pytest.mark.parametrize(
    "words",
    [
        "optimize --n 640 --k 320",
        "solve --J 15 --L 30 --dv 3 --n2 12 --lift",
        "solve --column-degrees 2,2,3,3 --row-degrees 5,5 --girth 10 --count 9",
        "solve --J 9 --L 12 --dv 3 --best distance",
        "lift ones.txt --girth 8",
        "lift ones.txt --girth max --z 40 --prelift 2",
        "search --dv 3 --dc 4",
        "analyze code.qc --trapping-sets 6,4",
        "simulate code.qc --ebn0 2 --floor",
        "verify table3",
        "compare 4 -o figures",
    ],
    ids=lambda words: "-".join(words.split()[:2]),
)
def test_any_time_limit_gives_a_result_or_is_undecided(design, words, limit):
    run = design(words, "--time-limit", limit)
    assert run.status in (0, 3), run.err


@pytest.mark.parametrize(
    "words",
    [
        "analyze code.qc -o code.qc",
        "analyze code.qc -o link.qc",
        "lift code.qc -o ./code.qc",
        "convert code.qc link.qc",
        "simulate code.qc --ebn0 1 -o code.qc",
        "solve --J 3 --L 7 --dv 3 --fixed ones.txt -o ones.txt",
    ],
)
def test_an_input_is_never_replaced(design, tmp_path, words):
    os.link(tmp_path / "code.qc", tmp_path / "link.qc")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    run = design(words)
    assert run.status == 2 and "is an input" in run.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    "words",
    [
        "lift ones.txt --girth 6 --method greedy",
        "analyze code.qc",
        "simulate code.qc --ebn0 1 --max-frames 32",
        "peg --n 48 --k 24 --dv 3 --z 4",
    ],
    ids=lambda words: words.split()[0],
)
def test_what_cannot_be_saved_is_printed_and_reads_back(design, tmp_path, monkeypatch, words):
    def full_disk(_descriptor):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full_disk)
        run = design(words, "-o", "out.json")
    assert run.status == 2 and "No space left" in run.err and not (tmp_path / "out.json").exists()
    (tmp_path / "printed.json").write_text(run.out)
    if words.startswith("simulate"):
        again = design(words, "-o", "printed.json", "--json")
        assert json.loads(again.out)["points"][0]["frames"] == 64
    else:
        assert isinstance(designer.read("printed.json"), designer.Code)


def test_counts_outlive_the_cluster(design, monkeypatch):
    from designer.running.cluster import SchedulerLost, Workers

    run_jobs = Workers.run

    def lose_it(*arguments, **options):
        yield next(run_jobs(*arguments, **options))
        raise SchedulerLost("lost the Dask scheduler")

    monkeypatch.setattr(Workers, "run", lose_it)
    run = design("simulate code.qc --ebn0 9")
    document = json.loads(run.out)
    assert run.status == 2 and document["points"][0]["frames"] > 0
    assert "the cluster was lost" in document["undone"][0]
    with pytest.raises(InputError, match="lost the Dask"):
        designer.simulate("code.qc", ebn0=9)


@pytest.mark.parametrize(
    "words",
    [
        "optimize --n 96 --k 48 --effort 0.2 --target-fer 0.01 --seed 3",
        "lift ones.txt --girth 8 --effort 0.1 --seed 3",
        "solve --J 9 --L 12 --dv 3 --n2 7 --lift --effort 0.05",
        "search --dv 3 --dc 4 --girth 8 --effort 0.1",
        "construct --J 9 --dc 4",
        "peg --n 48 --k 24 --dv 3 --z 4 --seed 5",
    ],
    ids=lambda words: words.split()[0],
)
def test_made_by_repeats_the_result(design, tmp_path, words):
    assert design(words, "-o", "first.json").status == 0
    made_by = json.loads((tmp_path / "first.json").read_text())["made_by"]
    designer.write(getattr(designer, made_by["command"])(**made_by["options"]), "again.json")
    assert designer.read("again.json") == designer.read("first.json")
    assert made_by["version"][0].isdigit()


@pytest.mark.parametrize(
    "words", ["analyze code.qc", "simulate code.qc --ebn0 1 --max-frames 9", "verify table1"]
)
def test_made_by_holds_the_limit_that_was_asked_for(design, tmp_path, words):
    design(words, "--time-limit", 1.5, "-o", "out.json")
    options = json.loads((tmp_path / "out.json").read_text())["made_by"]["options"]
    assert (options["time_limit"], options["seed"]) == (1.5, 0) and options["threads"] >= 1
