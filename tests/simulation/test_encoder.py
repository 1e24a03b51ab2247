import numpy as np
import truth
from hypothesis import given

import designer


@given(truth.codes(entries=(0, 1, 1, 2, 2)))
def test_encoder_spans_the_code_whatever_its_rank(code):
    matrix, encoder = truth.dense(code), designer.Encoder(code)
    assert encoder.k == code.n - truth.rank(matrix)
    words = encoder.encode(np.eye(encoder.k, dtype=int))
    assert not (words @ matrix.T % 2).any()
    assert np.array_equal(words[:, encoder.information_positions], np.eye(encoder.k))
