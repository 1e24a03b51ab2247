"""The C, SystemVerilog and VHDL tables, under the tools that users give them to."""

import json
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import designer
from designer.codes.decoder_spec import DecoderSpec, Widths

FIXED = DecoderSpec("min-sum", "layered", 7, 0.875, 0.3, Widths(5, 4, 7), 0.1)
each_language = pytest.mark.parametrize("suffix", ["h", "sv", "vhd"])


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def family(decoder=FIXED):
    """With fillers, a double edge, a punctured block, a layer order and two lengths."""
    shifts = [[[1, 4], [3], [0], [], []], [[2], [5], [1], [0], []], [[6], [], [2], [], [0]]]
    return designer.Family(
        designer.Code.from_shifts(shifts, 7), fillers=[(12, 14)], transmit=[(7, 12), (14, 35)],
        layer_order=[2, 0, 1], lengths=[18, 26], decoder=decoder,
    )  # fmt: skip


def output_of(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@each_language
@pytest.mark.filterwarnings("error::designer.FormatWarning")
@pytest.mark.parametrize(
    "decoder",
    [
        None,
        FIXED,
        replace(FIXED, offset=3 * 0.1),  # not quite 0.3
        replace(FIXED, offset=0.0, step=1e-5),
        replace(FIXED, offset=2 / 3, step=1 / 3, early_stop=False),
        DecoderSpec("sum-product", "layered", 12),
        DecoderSpec("min-sum", "flooding", 20, 0.8, 1e-5),
    ],
)
def test_a_decoder_reads_back_equal(suffix, decoder):
    designer.write(family(decoder), path := Path(f"code.{suffix}"))
    found = designer.read(path)
    assert (found, found.decoder) == (family(), decoder)
    assert ("ITERATIONS" in path.read_text()) == bool(decoder and decoder.bits)


def read_edited(suffix, name, value, decoder=FIXED):
    """A value of None puts the constant's line in a comment."""
    designer.write(family(decoder), path := Path(f"code.{suffix}"))
    line = rf"(?m)^( *(?:#define LDPC_CODE_|localparam \w+ |constant ){name} \D*)[\d.]+"
    comment = "-- " if suffix == "vhd" else "// "
    edit = comment + r"\g<0>" if value is None else rf"\g<1>{value}"
    text, count = re.subn(line, edit, path.read_text())
    assert count == 1
    path.write_text(text)
    return designer.read(path)


@each_language
@pytest.mark.parametrize("decoder", [FIXED, replace(FIXED, offset=3 * 0.1)])
@pytest.mark.parametrize(
    ("name", "value", "change"),
    [
        ("ITERATIONS", 9, {"iterations": 9}),
        ("CHANNEL_BITS", 6, {"bits": (6, 4, 7)}),
        ("MESSAGE_BITS", 6, {"bits": (5, 6, 7)}),
        ("BELIEF_BITS", 10, {"bits": (5, 4, 10)}),
        ("SCALE_IN_SIXTEENTHS", 12, {"scale": 0.75}),
        ("OFFSET_IN_STEPS", 1, {"offset": 0.1}),
        ("LLR_STEP", 0.5, {"step": 0.5, "offset": 1.5}),
    ],
)
def test_an_edited_constant_wins(suffix, decoder, name, value, change):
    assert read_edited(suffix, name, value, decoder).decoder == replace(FIXED, **change)


@each_language
@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("ITERATIONS", "5 + 3", "plain decimal"),
        ("ITERATIONS", "010", "plain decimal"),
        ("ITERATIONS", 0, "iterations"),
        ("BELIEF_BITS", None, "BELIEF_BITS"),
        ("SCALE_IN_SIXTEENTHS", 17, "scale"),
        ("LLR_STEP", "0.0", "step"),
        ("LLR_STEP", "1e999", "LLR_STEP"),
        ("MEMBERS", 1, "LENGTHS"),
    ],
)
def test_an_edit_that_cannot_be_followed_is_refused(suffix, name, value, message):
    with pytest.raises(designer.InputError, match=message):
        read_edited(suffix, name, value)


def test_member_rows_that_contradict_the_lengths_are_refused():
    designer.write(family(), path := Path("code.vhd"))
    path.write_text(path.read_text().replace("    2, 3\n", "    3, 3\n"))
    with pytest.raises(designer.InputError, match=r"MEMBER_ROWS should be \[2, 3\]"):
        designer.read(path)


@needs("cc")
def test_c_sees_the_decoder():
    designer.write(family(), "code.h")
    Path("main.c").write_text(
        '#include <stdio.h>\n#include "code.h"\nint main(void) { printf("%d %d %g", '
        "LDPC_CODE_SCALE_IN_SIXTEENTHS, LDPC_CODE_OFFSET_IN_STEPS, LDPC_CODE_LLR_STEP); return 0; }"
    )
    output_of("cc", "-std=c99", "-Wall", "-Werror", "-pedantic", "main.c")
    assert output_of("./a.out") == "14 3 0.1"


@needs("yosys")
def test_yosys_synthesises_a_table_of_the_right_shifts():
    designer.write(family(), "code.sv")
    Path("rom.sv").write_text(
        "module rom(input logic [4:0] place, output logic [31:0] shift, offset);\n"
        "  assign shift = ldpc_code::shifts_at(place);\n"
        "  assign offset = ldpc_code::OFFSET_IN_STEPS;\n"
        "endmodule\n"
    )
    asked = "".join(f"; eval -set place {place} -show shift" for place in (0, 1, 2, 20))
    script = f"read_verilog -sv code.sv rom.sv; synth -top rom{asked}; eval -show offset"
    results = re.findall(r"Eval result: \S+ = (\d+)\.", output_of("yosys", "-p", script))
    assert results == ["1", "4", "3", "6", "3"]


@needs("ghdl")
@pytest.mark.parametrize("standard", ["93", "08"])
def test_ghdl_runs_the_package(standard):
    one_member = family(replace(FIXED, step=1e-5, offset=3e-5)).changed(lengths=[26])
    designer.write(one_member, "code.vhd")
    Path("top.vhd").write_text(
        "use work.ldpc_code.all;\nentity top is end;\narchitecture a of top is begin\n"
        "  process begin report integer'image(SHIFTS(1)) & integer'image(LENGTHS(0))\n"
        "    & integer'image(ITERATIONS) & integer'image(integer(1.0 / LLR_STEP)); wait;\n"
        "  end process;\nend;\n"
    )
    output_of("ghdl", "-a", f"--std={standard}", "-Werror", "code.vhd", "top.vhd")
    assert "4267100000" in output_of("ghdl", "--elab-run", f"--std={standard}", "top")


def test_dvb_s2_is_circulants_but_for_one_missing_one(design):
    assert design("standard dvb-s2 --n 16200 --k 7200 -o dvb.h").status == 0
    standard, text = designer.standard("dvb-s2", n=16200, k=7200).code, Path("dvb.h").read_text()

    def constant(name):
        body = re.search(rf"(?s)_{name}\[[^=]*=(.*?);", text)[1]
        return np.array(json.loads(body.replace("{", "[").replace("}", "]")))

    shifts = [
        [[s for s in block if s >= 0] for block in row] for row in constant("SHIFTS").tolist()
    ]
    matrix = designer.Code.from_shifts(shifts, 360).to_sparse().tolil()
    places = constant("BLOCK_STARTS")[:, None] + np.arange(360) * constant("BLOCK_STRIDES")[:, None]
    messages = np.random.default_rng(0).integers(2, size=(8, 7200))
    words = designer.Encoder(standard).encode(messages)[:, places.ravel()]
    assert (matrix @ words.T % 2).any()
    matrix[tuple(constant("MISSING_ONE"))] = 0
    assert not (matrix @ words.T % 2).any() and matrix.nnz == standard.ones
    assert designer.read("dvb.h") == standard
    assert "lacks a one" in design("convert dvb.h dvb.qc").err
