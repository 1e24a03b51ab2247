"""The decoder and the encoder of examples/, under a simulator and a synthesiser."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import truth

import designer

EXAMPLES = sorted(truth.ROOT.glob("examples/*.sv"))
SMALL_5G = "standard 5g --n 100 --k 40"


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def output_of(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def prepare(design, source, decoder, latency):
    assert design(f"{source} -o code.json").status == 0
    assert design(f"convert code.json code.sv --latency {latency} {decoder}").status == 0
    assert design(f"vectors code.sv -o v --frames 1 --ebn0 2 --latency {latency}").status == 0
    return json.loads(Path("v/manifest.json").read_text())["members"]


def bench_says(folder):
    output_of("iverilog", "-g2012", "-o", "bench", "code.sv", *EXAMPLES)
    command = ["vvp", "bench", f"+vectors={folder}"]
    return subprocess.run(command, capture_output=True, text=True, timeout=300).stdout


@needs("iverilog")
@pytest.mark.parametrize("latency", [2, 5])
@pytest.mark.parametrize(("source", "decoder"), [
    (SMALL_5G, "--bits 4,3,5 --iterations 3 --step 1 --scale 0.75 --offset 0"),
    ("standard wifi --n 648 --k 540", "--bits 5,7,6 --iterations 2 --step 1 --offset 1 --scale 1"),
    (
        "optimize --k 45 --n 70,100 --z 7 --single-edges --bits 6,6,8 --iterations 3 "
        "--target-fer 0.1 --effort 0.2",
        "",
    ),
])  # fmt: skip
def test_the_hardware_gives_the_vectors_in_the_stated_clocks(design, source, decoder, latency):
    members = prepare(design, source, decoder, latency)
    analysis = designer.analyze("code.sv", latency=latency)
    for member, analysed in zip(members, analysis.members, strict=True):
        assert member["pipeline"] == analysed["pipeline"]
        bits, pipeline = member["columns"] * analysis.z, analysed["pipeline"]
        assert bench_says(f"v/{member['folder']}").startswith(
            f"PASS: {pipeline['iterations'] * bits} beliefs and {bits} encoded bits agree, in "
            f"{pipeline['clocks']} clocks"
        )


@needs("iverilog")
@pytest.mark.parametrize(("file", "failure"), [
    ("beliefs", "1 beliefs differ"), ("codewords", "1 encoded bits differ"),
    ("settings", "another offset"),
])  # fmt: skip
def test_the_bench_can_fail(design, file, failure):
    prepare(design, SMALL_5G, "--bits 6,6,8 --iterations 1 --step 0.5 --offset 0.5 --scale 1", 3)
    *values, last = Path(f"v/{file}.hex").read_text().split()
    Path(f"v/{file}.hex").write_text("\n".join([*values, f"{int(last, 16) ^ 1:x}", ""]))
    assert failure in bench_says("v")


@needs("verilator")
def test_verilator_finds_no_fault(design):
    prepare(design, SMALL_5G, "--bits 6,6,8 --iterations 2 --step 0.5 --offset 0.5 --scale 1", 4)
    command = ["verilator", "--lint-only", "--timing", "--top-module", "decoder_tb", "code.sv"]
    assert "%Warning" not in output_of(*command, *EXAMPLES)


@needs("yosys")
@pytest.mark.slow
@pytest.mark.parametrize("top", ["decoder", "encoder"])
def test_yosys_synthesises_it_for_an_fpga(design, top):
    shifts = [[[1], [2], [1], [0], []], [[2], [0], [0], [0], [0]], [[0], [1], [1], [], [0]]]
    designer.write(designer.Code.from_shifts(shifts, 3), "code.json")
    decoder = "--bits 4,4,5 --iterations 2 --step 1 --offset 1 --scale 1"
    assert design(f"convert code.json code.sv --latency 3 {decoder}").status == 0
    files = " ".join(str(own) for own in EXAMPLES if own.stem != "decoder_tb")
    log = output_of("yosys", "-p", f"read_verilog -sv code.sv {files}; synth_ecp5 -top {top}")
    cells = dict(re.findall(r"(?m)^ +(\w+) +(\d+)$", log.rpartition("Number of cells")[2]))
    assert int(cells["LUT4"]) > 10 and int(cells["TRELLIS_FF"]) > 3 and "Latch inferred" not in log


@pytest.mark.parametrize(("words", "cause"), [
    ("code.qc --latency 4", "for hardware"), ("code.sv --latency 4", "fixed point"),
    ("code.sv --latency 1 --bits 6,6,8 --step 1 --scale 1 --offset 1", "2 or more"),
])  # fmt: skip
def test_what_cannot_be_built_is_refused(design, words, cause):
    design(f"{SMALL_5G} -o code.json")
    run = design(f"convert code.json {words}")
    assert run.status == 2 and cause in run.err and not Path("code.sv").exists()


def test_a_code_without_an_easy_parity_gets_a_decoder_alone(tmp_path):
    designer.write(truth.tanners_code(), tmp_path / "code.json")
    decoder = {"bits": "6,6,8", "iterations": 5, "step": 1, "scale": 1, "offset": 1}
    with pytest.warns(UserWarning, match="no steps for an encoder"):
        designer.convert(tmp_path / "code.json", tmp_path / "code.h", latency=3, **decoder)
    assert "ENCODING_STEPS 0" in (tmp_path / "code.h").read_text()
    assert designer.read(tmp_path / "code.h") == truth.tanners_code()
