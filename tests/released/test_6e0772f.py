"""What commit 6e0772f saved still opens whole. Its files must never change."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import designer
from designer.formats.reading import load

RELEASED = Path(__file__).parent / "format-1-6e0772f"
FAMILIES = [f"family.{suffix}" for suffix in ("json", "qc", "csv", "mat", "npz", "h", "sv", "vhd")]
FAMILIES.append("family-printed.txt")
pytestmark = pytest.mark.filterwarnings("error::designer.FormatWarning")


def saved(name):
    return json.loads((RELEASED / name).read_text())


@pytest.fixture
def copied(tmp_path):
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True, copy_function=shutil.copyfile)
    return tmp_path


def test_no_file_is_left_untested():
    others = ["counts.json", "family.json.search", "list.json", "nr.json", "sent.json"]
    assert {path.name for path in RELEASED.iterdir()} == {*FAMILIES, *others}


@pytest.mark.parametrize("name", [*FAMILIES, "nr.json"])
def test_a_design_opens_whole_and_sends_the_same_bits(name):
    original = "family.json" if name in FAMILIES else name
    family, document = designer.read(RELEASED / name), saved(original)
    mother, settings = document["mother"], family.settings()
    assert (family.mother.z, family.mother.shifts) == (mother["z"], mother["shifts"])
    for key in ("fillers", "transmit", "layer_order"):
        assert settings[key] == document[key], key
    members = [(member.n, member.code.J, member.code.ones) for member in family.members]
    assert members == [(own["n"], own["rows"], own["edges"]) for own in document["members"]]

    message = np.arange(document["k"]) ** 2 % 7 < 3
    for n, bits in saved("sent.json")[original].items():
        assert designer.Encoder(family).send(message, int(n)).tolist() == list(map(int, bits))


def test_a_result_brings_the_decoder_that_it_was_measured_with():
    decoder = designer.Decoder(RELEASED / "family.json")
    assert decoder.name == saved("family.json")["performance"]["decoder"]


def test_a_list_keeps_every_protograph():
    listed = load(RELEASED / "list.json", for_lifting=True).listed
    assert [protograph.tolist() for protograph in listed] == saved("list.json")["protographs"]


def test_every_saved_point_is_found_and_added_to(design, copied):
    for words in (
        "family.json --ebn0 3 --errors-on information",
        "nr.json --ebn0 5 --modulation 16qam --iterations 20",
    ):
        run = design(f"simulate {words} --max-frames 64 -o counts.json")
        assert run.status == 0, run.err
    now = json.loads((copied / "counts.json").read_text())["points"]
    for before, after in zip(saved("counts.json")["points"], now, strict=True):
        assert after["frames"] == before["frames"] + 64 and after["batches"] > before["batches"]
        assert after["frame_errors"] >= before["frame_errors"]


@pytest.mark.slow
def test_the_search_resumes(design, copied):
    """With the options of its `made_by`, but for a smaller effort."""
    options = saved("family.json")["made_by"]["options"] | {"effort": 0.5}
    words = [f"--{key.replace('_', '-')} {own}" for key, own in options.items() if own is not False]
    run = design(f"optimize {' '.join(words)} --resume -o family.json")
    assert run.status == 0 and "afresh" not in run.err
    before, after = saved("family.json.search"), json.loads(Path("family.json.search").read_text())
    assert after["issued"] > before["issued"] and after["tried"] > before["tried"]
    assert (after["brief"]["decoder"]["step"], after["brief"]["decoder"]["offset"]) == (0.25, 0.5)
    family = designer.read("family.json")
    assert (family.k, family.lengths, family.z) == (101, (160, 211), 8)
