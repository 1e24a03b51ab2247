import io

import numpy as np
import pytest
import truth

import designer
from designer.codes.decoder_spec import DecoderSpec
from designer.codes.family import Family
from designer.lifting import lift as lifting

QUICK = {"effort": 0.1, "threads": 1}
Z = 5
# Three information columns, a dual diagonal of three rows, and two rows of further parity.
MOTHER = designer.Code.from_shifts(
    [
        [[1], [2], [0], [1], [0], [], [], []],
        [[3], [0], [4], [0], [0], [0], [], []],
        [[], [4], [2], [1], [], [0], [], []],
        [[2], [1], [], [], [3], [], [0], []],
        [[4], [], [3], [], [], [], [], [0]],
    ],
    Z,
)


def family(fillers, lengths):
    return Family(
        MOTHER, fillers=[[fillers, 3 * Z]], transmit=[[3 * Z, 6 * Z], [Z, fillers], [6 * Z, 8 * Z]],
        lengths=lengths, layer_order=[2, 0, 1, 4, 3], decoder=DecoderSpec(iterations=7),
    )  # fmt: skip


RAGGED, WHOLE = family(13, [23, 26]), family(10, [20, 25])


def weights(member):
    """Of every codeword but zero, in its sent bits."""
    words = np.array(list(truth.codewords(truth.dense(member.code)[:, member.unfilled])))
    sent = words[:, np.searchsorted(member.unfilled, member.sent)]
    return sent.sum(axis=1)[words.any(axis=1)]


@pytest.mark.parametrize("free_parity", [False, True])
def test_the_design_is_handed_over(tmp_path, free_parity):
    result = designer.lift(RAGGED, free_parity=free_parity, **QUICK)
    lifted = result.code
    assert lifted.z == Z and lifted.settings() == RAGGED.settings()
    assert lifted.mother != RAGGED.mother and lifted.mother.protograph == RAGGED.mother.protograph
    for member in lifted.members:
        assert len(weights(member)) == 2**13 - 1 and weights(member).min() > 0
    distance = result.min_distance
    assert distance.lower <= weights(lifted.member()).min() <= distance.upper
    assert np.isin(lifted.member().sent, distance.codeword).sum() == distance.upper
    designer.write(result, tmp_path / "again.json")
    assert designer.read(tmp_path / "again.json") == lifted


def test_whole_blocks_are_scaled():
    lifted = designer.lift(WHOLE, z=7, **QUICK).code
    assert (lifted.fillers, lifted.lengths) == (((14, 21),), (28, 35))
    assert lifted.transmit == ((21, 42), (7, 14), (42, 56))
    assert (lifted.layer_order, lifted.decoder) == (WHOLE.layer_order, WHOLE.decoder)
    assert [member.k for member in lifted.members] == [14, 14]


@pytest.mark.parametrize(("given", "options"), [(RAGGED, {"z": 10}), (WHOLE, {"prelift": 2})])
def test_what_would_lose_the_design_is_refused(given, options):
    with pytest.raises(designer.InputError, match=r"base\.proto --flat"):
        designer.lift(given, free_parity=True, **options)


def test_a_plain_family_keeps_its_decoder_through_a_prelift():
    plain = Family(MOTHER, decoder=DecoderSpec(iterations=7))
    lifted = designer.lift(plain, z=7, prelift=2, free_parity=True, **QUICK).code
    assert (lifted.decoder, lifted.k) == (plain.decoder, 42)


def test_a_member_with_an_unsent_word_is_never_shown():
    """The two unsent columns meet the same single row, so every lift has such a word."""
    mother = designer.Code.from_shifts([[[0], [1], [0], []], [[], [], [2], [0]]], Z, [0, 1])
    result = designer.lift(Family(mother, layer_order=[1, 0]), **QUICK)
    assert result.status == "unknown" and result.code is None and "unsent bits" in result.reason


def test_a_member_with_another_k_is_never_shown():
    """With no girth to meet, Algorithm 1 gives every edge the shift 0, and so equal rows."""
    mother = designer.Code.from_shifts([[[0], [0], [0]], [[0], [1], [3]]], Z)
    given = Family(mother, layer_order=[1, 0])
    result = designer.lift(given, girth=4, method="greedy")
    assert given.k == 6 and result.code is None and "k = 10" in result.reason


def test_a_5g_code_lifts_by_default():
    given = designer.standard("5g", n=300, k=100).code
    lifted = designer.lift(given, **QUICK).code
    assert lifted.settings() == given.settings() and lifted != given
    assert (lifted.k, lifted.mother.J) == (100, 42)
    assert [row[10:] for row in lifted.mother.shifts] == [row[10:] for row in given.mother.shifts]


@pytest.mark.parametrize("source", ["family.json", "punctured.proto", "-"])
def test_an_output_that_cannot_hold_it_is_refused_first(design, tmp_path, monkeypatch, source):
    designer.write(RAGGED, "family.json")
    designer.write(designer.Protograph([[1, 1, 1], [1, 1, 1]], [0]), "punctured.proto")
    piped = io.TextIOWrapper(io.BytesIO((tmp_path / "family.json").read_bytes()))
    monkeypatch.setattr("sys.stdin", piped)
    monkeypatch.setattr(lifting, "_lift_to", lambda *_: pytest.fail("the work was begun"))
    run = design("lift", source, "-o", "out.alist")
    assert run.status == 2 and "can't hold" in run.err
