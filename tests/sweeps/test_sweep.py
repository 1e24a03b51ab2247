import csv
import json
import shutil
import signal
import threading

import psutil
import pytest
import truth

import designer
from designer.formats.files import exclusive

GRID = '[[grid]]\nJ = "6..10"\ndv = 3\ndc = "dv+1..J"\nn2 = "0..J"\n'
EXPECTED = {(p["J"], p["dc"], p["n2"]): status for p, status in truth.atlas() if p["J"] <= 10}
ENDLESS = "21,42,4,14"


def lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def count(path):
    return path.read_text().count("\n") if path.exists() else 0


def assert_is_the_atlas(path):
    found = [
        ((r["parameters"]["J"], r["parameters"]["dc"], r["parameters"]["n2"]), r["status"])
        for r in lines(path)
    ]
    assert sorted(found) == sorted(EXPECTED.items())


def test_resumes_after_kill_and_a_torn_line(spawn, design, tmp_path):
    (tmp_path / "grid.toml").write_text(GRID)
    results, process = tmp_path / "out.jsonl", spawn("sweep grid.toml -o out.jsonl --workers 1")
    truth.wait_until(lambda: count(results) >= 5)
    workers = psutil.Process(process.pid).children()
    process.kill()
    process.wait()
    truth.wait_until(lambda: all(not w.is_running() or w.status() == "zombie" for w in workers))
    results.write_bytes(results.read_bytes()[:-30])
    done = count(results)
    summary = json.loads(
        design("sweep grid.toml -o out.jsonl --json --plot map.png --atlas atlas.md").out
    )
    assert summary["solved_now"] == len(EXPECTED) - done and summary["skipped"] == 12
    assert_is_the_atlas(results)
    assert (
        "| 6 | 3 | 0 | × |" in (tmp_path / "atlas.md").read_text()
        and (tmp_path / "map.png").exists()
    )


def test_a_larger_limit_retries_only_unknowns(tmp_path):
    (tmp_path / "in.csv").write_text(f"J,L,dv,n2\n6,12,3,0\n{ENDLESS}\n6,12,3,0\n")
    runs = [
        designer.sweep(tmp_path / "in.csv", tmp_path / "out", time_limit=t, workers=1)
        for t in (0.3, 0.3, 0.4)
    ]
    assert [run.solved_now for run in runs] == [2, 0, 1] and runs[0].repeated == 1
    assert [(r["status"], r["sweep"]["time_limit"]) for r in lines(tmp_path / "out")] == [
        ("infeasible", 0.3),
        ("unknown", 0.4),
    ]


def test_a_crash_is_recorded_and_the_rest_go_on(spawn, tmp_path):
    (tmp_path / "in.csv").write_text(f"J,L,dv,n2\n6,8,3,0\n{ENDLESS}\n6,8,3,1\n")
    process = spawn("sweep in.csv -o out.jsonl --workers 1")
    truth.wait_until(lambda: count(tmp_path / "out.jsonl") == 1)
    psutil.Process(process.pid).children()[0].send_signal(signal.SIGSEGV)
    assert process.wait(120) == 0
    assert [r["method"] == "crashed" for r in lines(tmp_path / "out.jsonl")] == [False, True, False]


def test_other_files_and_other_sweeps_are_left_alone(design, tmp_path):
    (tmp_path / "in.csv").write_text("J,L,dv\n6,8,3\n")
    (tmp_path / "notes").write_text("precious")
    assert (
        design("sweep in.csv -o notes").status == 2
        and (tmp_path / "notes").read_text() == "precious"
    )
    with exclusive(tmp_path / "out.jsonl"):
        assert "another run" in design("sweep in.csv -o out.jsonl").err


def test_labels_stay_text_and_proofs_are_saved(design, tmp_path):
    (tmp_path / "in.csv").write_text("J,L,dv,n2,label\n6,12,3,0,=1+1 | \\input{x}_<b>\n")
    design("sweep in.csv -o out.jsonl --proof proofs --export t.csv --export t.md --export t.tex")
    with open("t.csv") as file:
        assert next(csv.DictReader(file))["label"] == "'=1+1 | \\input{x}_<b>"
    assert r"=1+1 \| \\input{x}\_&lt;b&gt;" in (tmp_path / "t.md").read_text()
    assert r"{\textbackslash}input\{x\}\_" in (tmp_path / "t.tex").read_text()
    assert designer.verify(proof=lines(tmp_path / "out.jsonl")[0]["proof"]).agrees


def test_each_proof_folder_gets_its_certificates(tmp_path):
    (tmp_path / "in.csv").write_text("J,L,dv,n2\n6,12,3,0\n")

    def solved(folder):
        done = designer.sweep(tmp_path / "in.csv", tmp_path / "out", proof=tmp_path / folder)
        assert len(list(tmp_path.glob(f"{folder}/*/certificate.json"))) == 1
        assert done.without_certificate == 0
        return done.solved_now

    assert [solved("a"), solved("b"), solved("b"), solved("a")] == [1, 1, 0, 0]
    shutil.rmtree(tmp_path / "b")
    assert solved("b") == 1


@pytest.mark.slow
def test_a_cluster_survives_the_loss_of_a_worker(tmp_path):
    from distributed import LocalCluster

    (tmp_path / "grid.toml").write_text(GRID)
    results, killed = tmp_path / "out.jsonl", []
    with LocalCluster(
        2, 1, host="127.0.0.1", dashboard_address="127.0.0.1:0", local_directory=tmp_path
    ) as cluster:
        victim = psutil.Process(cluster.workers[0].pid)

        def kill_midway():
            truth.wait_until(lambda: count(results) >= 10)
            victim.kill()
            killed.append(count(results))

        (killer := threading.Thread(target=kill_midway)).start()
        designer.sweep(tmp_path / "grid.toml", results, scheduler=cluster.scheduler_address)
        killer.join()
    assert killed[0] < len(EXPECTED)
    assert_is_the_atlas(results)
