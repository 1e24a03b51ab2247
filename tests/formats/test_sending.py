import io
import json

import numpy as np
import pytest
import scipy.io
import truth

import designer
from designer.codes.decoder_spec import DecoderSpec
from designer.formats.reading import load_family


@pytest.fixture
def family():
    mother = designer.Code.from_shifts([[[1], [3, 4], [0], []], [[0], [2], [1], [0]]], 7)
    return designer.Family(
        mother, fillers=[(11, 14)], transmit=[(7, 11), (14, 28), (14, 16)], layer_order=[1, 0],
        lengths=[11, 20],
        decoder=DecoderSpec("min-sum", "layered", 7, 0.875, 0.75, (5, 4, 7), 0.375),
    )  # fmt: skip


@pytest.mark.filterwarnings("ignore:.*double edges")
@pytest.mark.parametrize("suffix", ["json", "qc", "txt", "mat", "npz", "csv", "exp", "tex"])
def test_a_family_reads_back_whole(family, tmp_path, suffix):
    designer.write(family, path := tmp_path / f"family.{suffix}")
    again = designer.read(path)
    assert again == family and again.k == 11 and again.decoder == family.decoder


@pytest.mark.parametrize("suffix", ["alist", "mtx", "npy", "proto"])
def test_a_format_that_would_lose_the_rate_matching_needs_flat(family, design, tmp_path, suffix):
    designer.write(family, "family.json")
    run = design(f"convert family.json out.{suffix}")
    assert run.status == 2 and "--flat" in run.err and not (tmp_path / f"out.{suffix}").exists()
    assert design(f"convert family.json out.{suffix} --flat").status == 0
    if suffix != "proto":
        assert np.array_equal(
            truth.dense(designer.read(f"out.{suffix}")),
            np.delete(truth.dense(family.mother), [11, 12, 13], axis=1),
        )


def test_a_file_that_is_cut_inside_its_rate_matching_is_refused(family, tmp_path):
    with pytest.warns(designer.FormatWarning):
        designer.write(family, path := tmp_path / "family.qc")
    text = path.read_text().rstrip()
    for end in range(text.index("# rate") + 3, len(text)):
        path.write_text(text[:end])
        with pytest.raises(designer.InputError):
            designer.read(path)


def test_the_key_lengths_is_written_and_read(family, tmp_path):
    designer.write(family, path := tmp_path / "family.json")
    document = json.loads(path.read_text())
    assert document["lengths"] == [11, 20]
    path.write_text(json.dumps(document | {"lengths": [12, 15, 18]}))
    assert designer.read(path).lengths == (12, 15, 18)


def test_the_commands_for_aff3ct_give_it_the_code_that_is_sent(design):
    advice = design("standard 5g --n 130 --k 50 -o nr.qc").err.splitlines()
    assert "another code" in advice[0]
    assert design(advice[1].removeprefix("  design")).status == 0
    words = advice[2].split()
    told = dict(zip(words[1::2], words[2::2], strict=True))
    matrix = truth.dense(designer.read(told["--dec-h-path"]))
    pattern = np.array(told["--pct-pattern"].split(","), int)
    is_sent = np.repeat(pattern, matrix.shape[1] // len(pattern)) == 1
    assert (told["-K"], told["-N"], is_sent.sum()) == ("50", "130", 130)
    encoder, message = designer.Encoder("nr.qc"), np.arange(50) % 3 % 2
    word = designer.Encoder(matrix).encode(message)
    assert np.array_equal(word[is_sent], encoder.send(message))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("# lengths = [20, 11]", "must rise"),
        ("# lengths = [11,", "line 12"),
        ("# lengths = 3", "list"),
    ],
)
def test_damaged_rate_matching_is_refused(family, tmp_path, line, message):
    with pytest.warns(designer.FormatWarning):
        designer.write(family, path := tmp_path / "family.qc")
    path.write_text(path.read_text().replace("# lengths = [11, 20]", line))
    with pytest.raises(designer.InputError, match=message):
        designer.read(path)


def test_aff3ct_is_told_of_puncturing_and_of_redundant_rows(design):
    designer.write(truth.tanners_code(), "tanner.json")
    assert design("convert tanner.json a.qc").err.endswith("--dec-h-path a.qc -K 64 -N 155\n")
    assert "-K 64 -N 124 --pct-type LDPC\n" in design("convert tanner.json b.qc --puncture 0").err
    assert design("convert tanner.json c.alist --puncture 0").status == 2
    told = design("convert tanner.json c.alist --puncture 0 --flat").err
    assert "--pct-pattern 0,1,1,1,1" in told
    designer.write(designer.Code.from_shifts([[[1], [0]]], 3), "plain.json")
    assert "AFF3CT" not in design("convert plain.json d.qc").err


def test_a_small_archive_of_too_many_ones_is_refused_before_it_is_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr("designer.formats.containers.arrays.MAX_ONES", 1_000)
    monkeypatch.setattr("designer.formats.containers.arrays._ENTRIES_AT_A_TIME", 500)
    np.savez_compressed(tmp_path / "thin.npz", H=np.eye(300, dtype=np.uint8))
    assert designer.read(tmp_path / "thin.npz").ones == 300
    np.savez_compressed(tmp_path / "full.npz", H=np.ones((200, 300), np.uint8))
    monkeypatch.setattr(np.lib.format, "read_array", None)
    with pytest.raises(designer.InputError, match="limit of 1,000 entries"):
        designer.read(tmp_path / "full.npz")


def test_a_mat_file_that_claims_too_much_is_refused(monkeypatch):
    from designer.formats.containers.arrays import _load_mat

    monkeypatch.setattr("designer.formats.containers.arrays._MOST_UNPACKED_MAT_BYTES", 50_000)
    for rows, is_refused in ((100, False), (200, True)):
        scipy.io.savemat(
            stream := io.BytesIO(), {"H": np.ones((rows, 300), bool)}, do_compression=True
        )
        assert ("past the limit" in str(_load_mat(stream.getvalue()))) == is_refused


@pytest.mark.filterwarnings("ignore:.*double edges")
@pytest.mark.parametrize("heading", ["rate\u00a0 matching,\u00a0 in", "as sent, in"])
def test_rate_matching_survives_an_edited_heading(family, tmp_path, heading):
    designer.write(family, path := tmp_path / "family.qc")
    path.write_text(path.read_text().replace("rate matching, in", heading), encoding="utf-8")
    assert load_family(path) == family
