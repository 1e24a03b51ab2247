import numpy as np
import truth
from hypothesis import assume, given

import designer


@given(truth.codes(entries=(0, 1, 1, 2, 2)))
def test_encoder_spans_the_code_whatever_its_rank(code):
    matrix, encoder = truth.dense(code), designer.Encoder(code)
    assert encoder.k == code.n - truth.rank(matrix)
    words = encoder.encode(np.eye(encoder.k, dtype=int))
    assert not (words @ matrix.T % 2).any()
    assert np.array_equal(words[:, encoder.information_positions], np.eye(encoder.k))


@given(truth.codes(entries=(0, 1, 1, 2)))
def test_the_information_comes_first_whenever_it_can(code):
    matrix, encoder = truth.dense(code), designer.Encoder(code)
    assume(encoder.k < code.n)
    can = truth.rank(matrix[:, encoder.k :]) == code.n - encoder.k
    assert (encoder.information_positions.tolist() == list(range(encoder.k))) == can


def test_the_information_of_a_punctured_code_is_not_scattered():
    encoder = designer.Encoder(truth.ROOT / "tests/formats/cases/encoder_positions.qc")
    assert encoder.information_positions.tolist() == list(range(encoder.k))
