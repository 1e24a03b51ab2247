import csv
import json
import signal
import threading

import psutil
import pytest
import truth

import designer
from designer.formats.files import exclusive
from designer.sweeps.sweep import read_plan

GRID = '[[grid]]\nJ = "6..10"\ndv = 3\ndc = "dv+1..J"\nn2 = "0..J"\n'
EXPECTED = {(p["J"], p["dc"], p["n2"]): status for p, status in truth.atlas() if p["J"] <= 10}
ENDLESS = "49,392,4,0"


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


@pytest.fixture
def plan(tmp_path):
    def from_content(content):
        (tmp_path / "plan").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_plan(tmp_path / "plan")

    return from_content


@pytest.mark.parametrize(
    "content",
    [
        "J,L,dv,n2\n15,30,3,12\n",
        "\ufeffj;D_C;d_v;N_2;Girth\r\n\r\n;;;;\r\n15,0;6;3.0;12;\r\n",
        "Sizes, with J, dv and L given\n\nJ\tL\tdv\tn2\n15\t30\t3\t12\n".replace(
            "J, dv and", "J and dv and"
        ).encode("utf-16"),
        'sep=,\n"J","L","$d_v$","n2"\n# a note\n"15", 30 ,3,12\n',
        "J  L dv n2\n15 30  3 12\n",
        "[[instance]]\nJ = 15\nL = 30\nd_v = 3\nn2 = 'J-3'\n",
        "dv = 3\n[[grid]]\nJ = [15]\ndc = {from = 6, to = 6}\nn2 = 12\n",
    ],
)
def test_spellings_of_one_instance(plan, content):
    assert [i.arguments() for i in plan(content).instances] == [
        {"J": 15, "L": 30, "dv": 3, "n2": 12, "girth": 14}
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("J,L,dv\n6,8,3\n\n6,9,3\n", "line 4: rows and columns"),
        ("J,L,dv,n2\n6,8,3\n", "line 2: expected 4"),
        ("J,L,dv\n6.5,8,3\n", "line 2: J must"),
        ("J,dv\n6,3\n", "line 1: the table needs"),
        ("J,L,dv\n", "no instances"),
        ("J,L,dv\n6,8,3\n#REF!,8,3\n", "line 3: a cell holds the spreadsheet error"),
        ('J,L,dv,label\n6,8,3,"open\n6,8,3,b\n', "line 2: a quote"),
        (GRID + "grith = 12\n", "line 6: the keys"),
        (GRID + GRID.replace("0..J", "os.system()"), "line 10: n2 takes"),
        ("[[grid]\n", "line 1"),
        ('J = "1..400"\ndv = "1..9"\ndc = "1..60"\nn2 = "0..J"', "limit"),
        ("[options]\nspeed = 1\n", "line 2: the options"),
    ],
)
def test_bad_files_name_their_line(plan, content, message):
    with pytest.raises(designer.InputError, match=message):
        plan(content)


def test_shipped_sweeps_hold_the_papers_tables():
    sizes = {
        name: read_plan(truth.ROOT / "instances" / f"{name}.toml")
        for name in ("table2", "table3", "atlas-dv3")
    }
    assert (len(sizes["table2"].instances), len(sizes["table3"].instances)) == (11, 22)
    assert sum(6 <= i.J <= 14 for i in sizes["atlas-dv3"].instances) == len(truth.atlas())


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
    assert r"\textbackslash{}input\{x\}\_" in (tmp_path / "t.tex").read_text()
    assert designer.verify(proof=lines(tmp_path / "out.jsonl")[0]["proof"]).agrees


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
