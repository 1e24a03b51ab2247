import numpy as np
import pytest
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


@pytest.mark.parametrize("extension", [0, 3])
def test_a_dual_diagonal_needs_no_dense_step(extension):
    from designer.codes.matrix.parity import ParitySolver
    from designer.solvers.budget import Budget

    rng, z, J = np.random.default_rng(0), 2000, 4 + extension
    shifts = [[[int(rng.integers(z))] for _ in range(4)] + [[]] * J for _ in range(J)]
    shifts[0][4], shifts[2][4], shifts[3][4] = [7], [0], [7]
    for row in range(3):
        shifts[row][5 + row] = shifts[row + 1][5 + row] = [0]
    for row in range(4, J):
        shifts[row][row], shifts[row][4 + row] = [5], [0]
    code = designer.Code.from_shifts(shifts, z)
    assert len(ParitySolver(code.to_sparse(), Budget())._form.gap) == 0
    messages = rng.integers(2, size=(70, 4 * z))
    words = designer.Encoder(code).encode(messages)
    assert (
        np.array_equal(words[:, : 4 * z], messages) and not (code.to_sparse() @ words.T % 2).any()
    )


def test_a_gap_of_several_words():
    code = designer.peg(n=4000, k=2000, dv=4, z=100)
    encoder = designer.Encoder(code)
    words = encoder.encode(np.random.default_rng(0).integers(2, size=(3, encoder.k)))
    assert encoder.k == code.k > 2000 and words.any() and not (code.to_sparse() @ words.T % 2).any()
