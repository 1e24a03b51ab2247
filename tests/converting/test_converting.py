import json

import numpy as np
import pytest
import scipy.io
import truth
from hypothesis import assume, given

import designer

pytestmark = pytest.mark.filterwarnings("ignore::designer.FormatWarning")


@given(code=truth.codes(entries=(0, 1, 1, 2)))
def test_the_systematic_form_is_the_same_code_and_can_be_encoded(tmp_path, code):
    original = truth.dense(code)
    k = code.n - truth.rank(original)
    assume(0 < k < code.n)
    designer.write(code, tmp_path / "in.json")
    written = designer.convert(
        tmp_path / "in.json", tmp_path / "out.json", systematic=True, generator=tmp_path / "g.npy"
    )
    h, g = truth.dense(written), np.load(tmp_path / "g.npy").astype(int)
    permutation = json.loads((tmp_path / "out.json").read_text())["permutation"]
    assert sorted(permutation) == list(range(code.n))
    assert len(h) == truth.rank(h[:, k:]) == code.n - k
    assert np.array_equal(g[:, :k], np.eye(k))
    assert not (g @ h.T % 2).any() and not (g @ original[:, permutation].T % 2).any()


def test_matlab_gets_a_sparse_logical_h_and_the_permutation_from_1(design):
    code = truth.tanners_code()
    designer.write(code, "tanner.qc")
    assert design("convert tanner.qc tanner.mat --systematic").status == 0
    assert ("H", (91, 155), "logical") in scipy.io.whosmat("tanner.mat")
    saved = scipy.io.loadmat("tanner.mat")
    permuted = truth.dense(code)[:, saved["permutation"].astype(int).ravel() - 1]
    assert truth.rank(np.vstack([saved["H"].toarray(), permuted])) == 91
    assert designer.read("tanner.mat").k == 64


def test_other_formats_get_the_permutation_beside_them_and_punctured_bits_follow(design):
    code = designer.Code.from_shifts(truth.tanners_code().shifts, 31, [4])
    designer.write(code, "in.json")
    assert (
        "out.alist.permutation.txt" in design("convert in.json out.alist --systematic --flat").err
    )
    permutation = np.loadtxt("out.alist.permutation.txt", int)
    moved = designer.convert("in.json", "out.json", systematic=True)
    assert sorted(permutation[list(moved.punctured)]) == list(range(124, 155))


def test_a_shift_that_aff3ct_cannot_hold_gets_a_warning(tmp_path, recwarn):
    designer.write(designer.Code.from_shifts([[[0], [32_767]]], 40_000), tmp_path / "fits.qc")
    assert not recwarn
    with pytest.warns(designer.FormatWarning, match="overflow on 32768"):
        designer.write(designer.Code.from_shifts([[[0], [32_768]]], 40_000), tmp_path / "over.qc")
