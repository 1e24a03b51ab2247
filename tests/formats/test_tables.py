"""A table for a range of k, in every format and under the tools that users give it to."""

import json
import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

import designer
from designer.codes.decoder_spec import DecoderSpec, Widths

FIXED = DecoderSpec("min-sum", "layered", 7, 0.875, 0.5, Widths(5, 4, 7), 0.25)
SUFFIXES = ["json", "csv", "txt", "h", "sv", "vhd"]
# With a double edge, a punctured column, and a column of parity that is sent first.
TABLE = designer.Table(
    3, 5,
    (
        (0, 0, 1, 2), (0, 0, 4, 3), (0, 1, 13, 9), (0, 2, 0, 0), (1, 0, 2, 7), (1, 1, 5, 1),
        (1, 2, 1, 4), (1, 3, 0, 0), (2, 0, 6, 8), (2, 2, 2, 5), (2, 4, 0, 0),
    ),
    chains=((8, 16), (12,)), send_order=(2, 1, 3, 4), layer_order=(2, 0, 1), least_k=13,
    most_k=32, rates=(Fraction(2, 3), Fraction(1, 2)), decoder=FIXED,
)  # fmt: skip


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(suffix, table=TABLE):
    designer.write(table, path := Path(f"table.{suffix}"))
    return path


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_it_reads_back_equal(suffix):
    graph = designer.standard("5g", variant=2).table
    for table in (TABLE, replace(TABLE, decoder=DecoderSpec("min-sum", "flooding", 9, 0.8)), graph):
        assert designer.read(saved(suffix, table)) == table


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_file_that_is_cut_short_never_passes_for_another(suffix):
    text = saved(suffix).read_text()
    for length in range(len(text) // 2, len(text), 1 + len(text) // 400):
        Path("cut").write_text(text[:length])
        try:
            found = designer.read("cut")
        except designer.InputError:
            continue
        assert found == TABLE


def test_a_spreadsheet_reads_as_its_program_saves_it():
    rows = [line.split(",") for line in saved("csv").read_text().splitlines()]
    padded = [row + [""] * (9 - len(row)) for row in rows]
    german = "\r\n".join(";".join(f'"{cell}"' for cell in row) for row in padded)
    Path("german.csv").write_bytes(german.replace("0.", "0,").encode("utf-8-sig"))
    Path("tabs.txt").write_bytes("\r\n".join(map("\t".join, padded)).encode("utf-16"))
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([float(cell) if cell[0].isdigit() else cell for cell in row])
    book.save("book.xlsx")
    assert [designer.read(own) for own in ("german.csv", "tabs.txt", "book.xlsx")] == [TABLE] * 3


@pytest.mark.parametrize(("change", "message"), [
    ({"chains": [[8, 16], [16]]}, "one chain"), ({"chains": [[8, 16]]}, "1 shifts"),
    ({"k": [13, 33]}, "can't hold"), ({"k": [20, 13]}, "empty"), ({"k": 5}, "damaged"),
    ({"send_order": [2, 1, 3, 3]}, "each once"), ({"punctured": [1]}, r"should be \[0\]"),
    ({"layer_order": [0, 1]}, "permutation"), ({"rates": [[1, 0]]}, "rates"),
    ({"entries": [[0, 0, 1, 2], [0, 0, 9, 3]]}, "same shift twice"),
    ({"entries": [[3, 0, 1, 2]]}, "outside"), ({"narrowings": [[20, 3]]}, "can't hold"),
])  # fmt: skip
def test_a_damaged_table_is_refused(change, message):
    document = json.loads(saved("json").read_text())
    document["table"] |= change
    Path("table.json").write_text(json.dumps(document))
    with pytest.raises(designer.InputError, match=message):
        designer.read("table.json")


def test_commands_for_one_code_say_how_to_get_it(design):
    saved("json")
    for words in (
        "analyze table.json",
        "convert table.json t.alist",
        "convert table.json t.h --z 8",
    ):
        run = design(words)
        assert run.status == 2 and "design standard FILE" in run.err


def test_a_code_from_a_table(design):
    assert (
        design("standard", saved("h"), *["--k", "21", "--n", "40", "-o", "code.json"]).status == 0
    )
    code = designer.read("code.json")
    assert (code.z, code.k, code.lengths, code.fillers) == (12, 21, (40,), ((21, 24),))
    assert code.transmit == ((24, 36), (12, 21), (36, 60)) and code.decoder == FIXED
    assert code.mother.shifts[0][:2] == [[2, 3], [9]] and code.layer_order == (2, 0, 1)
    assert designer.standard(TABLE, k=16, n=32).mother.shifts[0][1] == [13 % 8]
    assert "repeated" in designer.standard(TABLE, k=16, n=33).reason
    for sizes, cause in (("12 --n 24", "from 13 to 32"), ("30 --n 44", "(45, 30)")):
        run = design(f"standard table.h --k {sizes}")
        assert run.status == 2 and cause in run.err


def test_versions_start_where_the_table_says():
    code = TABLE.family(21, [40])
    message = [1, 0, 0] * 7
    word = designer.Encoder(TABLE.family(21, [45])).encode(message)
    for version, start in enumerate(TABLE.version_starts):
        columns = (TABLE.send_order * 2)[start:]
        bits = [bit for l in columns for bit in range(12 * l, 12 * l + 12) if not 21 <= bit < 24]
        assert (designer.Encoder(code).send(message, rv=version) == word[bits[:40]]).all()


PROGRAMS = {
    "h": (
        "main.c",
        '#include <stdio.h>\n#include "table.h"\nint main(void) {'
        'printf("%d %d\\n", LDPC_TABLE_ENTRIES[2][3], LDPC_TABLE_LIFTING_SIZES[1]); }',
        ["gcc -Wall -Werror -Wno-unused-const-variable main.c", "./a.out"],
    ),
    "sv": (
        "main.sv",
        'module main; import ldpc_table::*;\ninitial $display("%0d %0d", '
        "entries_at(2 * (2 + CHAINS) + 3), lifting_sizes_at(1));\nendmodule\n",
        ["iverilog -g2012 table.sv main.sv", "vvp a.out"],
    ),
    "vhd": (
        "main.vhd",
        "use work.ldpc_table.all;\nentity main is end;\narchitecture a of main is begin process "
        'begin report integer\'image(ENTRIES(2 * (2 + CHAINS) + 3)) & " " & '
        "integer'image(LIFTING_SIZES(1)); wait; end process; end;\n",
        ["ghdl -a table.vhd main.vhd", "ghdl -e main", "ghdl -r main"],
    ),
}


@pytest.mark.parametrize("suffix", PROGRAMS)
def test_compilers_take_it(suffix):
    name, text, commands = PROGRAMS[suffix]
    if not shutil.which(program := commands[0].split()[0]):
        pytest.skip(f"{program} is not installed")
    saved(suffix)
    Path(name).write_text(text)
    for command in commands:
        done = subprocess.run(command.split(), capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
    assert "9 12" in done.stdout + done.stderr
