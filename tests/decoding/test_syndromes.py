import numpy as np
import pytest
import truth

import designer

ARITHMETICS = [
    {}, {"schedule": "layered"}, {"decoder": "min-sum"}, {"offset": 0.4, "layer_order": [2, 0, 1]},
    {"bits": (6, 6, 8), "step": 0.5, "scale": 1, "offset": 0.5, "layer_order": [1, 2, 0]},
    {"bits": (7, 7, 10), "step": 0.25, "scale": 0.75, "offset": 0},
]  # fmt: skip


def syndromes_of(code, words):
    return (code.to_sparse().astype(int) @ words.T).T % 2


@pytest.mark.parametrize("options", ARITHMETICS)
def test_any_word_is_decoded_just_as_the_zero_word_is_under_the_same_noise(options):
    code, rng = truth.tanners_code(), np.random.default_rng(0)
    words, llrs = rng.integers(2, size=(150, code.n)), rng.normal(2.6, 2.3, (150, code.n))
    llrs[::7] *= 30  # sum-product takes these frames to a kernel of their own
    signs, wanted = 1 - 2 * words, syndromes_of(code, words)
    every = designer.Decoder(code, iterations=6, early_stop=False, **options)
    beliefs = every.decode(signs * llrs, syndrome=wanted).beliefs
    assert np.array_equal(signs * beliefs, every.decode(llrs).beliefs)
    found = designer.Decoder(code, iterations=12, **options).decode(signs * llrs, syndrome=wanted)
    has_it = (syndromes_of(code, found.words) == wanted).all(axis=1)
    assert np.array_equal(found.converged, has_it) and 75 < has_it.sum() < 150
    assert np.array_equal(found.words[has_it], words[has_it]) and found.iterations.min() < 5


def test_a_shorter_member_takes_the_syndrome_of_its_own_rows():
    family = designer.standard("5g", n=400, k=100).family.changed(lengths=[200, 400])
    member, rng = family.members[0], np.random.default_rng(0)
    word = rng.integers(2, size=(1, member.code.n))
    word[:, member.fillers] = 0
    llrs = np.where(member.copies > 0, 4.0 - 8 * word, 0).repeat(3, axis=0)
    found = designer.Decoder(family).decode(llrs, syndrome=syndromes_of(member.code, word)[0])
    assert found.converged.all() and (found.words == word).all()


@pytest.mark.parametrize(
    "syndrome", [[0, 1, 1], [0, 2], "01", [[0, 1]] * 2, [[[0, 1]]], [np.nan, 0]]
)
def test_a_bad_syndrome_is_refused(syndrome):
    with pytest.raises(designer.InputError, match="syndrome"):
        designer.Decoder([[1, 1, 0], [0, 1, 1]]).decode(np.ones((3, 3)), syndrome=syndrome)
