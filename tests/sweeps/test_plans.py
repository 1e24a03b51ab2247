import io

import openpyxl
import pytest
import truth

import designer
from designer.sweeps.sweep import read_plan

GRID = '[[grid]]\nJ = "6..10"\ndv = 3\ndc = "dv+1..J"\nn2 = "0..J"\n'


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
        for name in ("table2", "table3", "atlases/dv3-girth14")
    }
    assert (len(sizes["table2"].instances), len(sizes["table3"].instances)) == (11, 22)
    assert sum(6 <= i.J <= 14 for i in sizes["atlases/dv3-girth14"].instances) == len(truth.atlas())


def test_a_workbook_is_a_table(plan):
    book = openpyxl.Workbook()
    for row in [["Sizes"], ["J", "L", "dv", "n2", "label"], [15, 30.0, 3, 12, 'a, "b"; c']]:
        book.active.append(row)
    book.save(stream := io.BytesIO())
    as_csv = 'J,L,dv,n2,label\n15,30,3,12,"a, ""b""; c"\n'
    (ours,), (theirs,) = plan(stream.getvalue()).instances, plan(as_csv).instances
    assert ours == theirs
