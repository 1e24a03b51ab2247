import csv
import hashlib
import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from designer.standards.base import Size, sizes_in
from designer.standards.standard import family_of


def bits_of(text, count):
    return np.array([int(b) for b in f"{int(text, 16):0{4 * len(text)}b}"[:count]])


def test_5g_sends_the_words_of_sionnas_generator_matrices(tmp_path):
    lines = (Path(__file__).parent / "nr_words.tsv").read_text().splitlines()
    rows = list(csv.DictReader((line for line in lines if line[0] != "#"), delimiter="\t"))
    assert len(rows) == 14
    for row in rows:
        n, k = int(row["n"]), int(row["k"])
        result = designer.standard("5g", n=n, k=k)
        if n < 2000:
            designer.write(result, path := tmp_path / "nr.json")
        sent = designer.Encoder(path if n < 2000 else result).send(bits_of(row["message"], k))
        assert result.mother.z == int(row["z"]) and np.array_equal(sent, bits_of(row["sent"], n))


def test_5g_sends_the_redundancy_versions_of_py3gpp():
    lines = (Path(__file__).parent / "nr_versions.tsv").read_text().splitlines()
    rows = list(csv.DictReader((line for line in lines if line[0] != "#"), delimiter="\t"))
    assert len(rows) == 20
    for row in rows:
        n, k = int(row["n"]), int(row["k"])
        encoder = designer.Encoder(designer.standard("5g", n=n, k=k, variant=row["graph"]))
        sent = encoder.send(bits_of(row["message"], k), rv=int(row["rv"]))
        assert np.array_equal(sent, bits_of(row["sent"], n))


@pytest.mark.parametrize(
    ("n", "k", "graph"), [(7680, 3840, 2), (7682, 3841, 1), (340, 308, 2), (340, 309, 1)]
)
def test_5gs_limits_on_k_count_the_crc(design, n, k, graph):
    assert design(f"standard 5g --n {n} --k {k} -o nr.json").status == 0
    mother = designer.read("nr.json").mother
    assert {(46, 68): 1, (42, 52): 2}[mother.J, mother.L] == graph


@pytest.mark.parametrize("name", ["nr.json", "nr.qc"])
def test_a_saved_5g_code_sends_further_parity_beyond_its_length(design, name):
    assert design(f"standard 5g --n 2080 --k 1040 -o {name}").status == 0
    messages = np.random.default_rng(0).integers(2, size=(4, 1040))
    longer = designer.Encoder(designer.standard("5g", n=3120, k=1040)).send(messages)
    assert np.array_equal(designer.Encoder(name).send(messages, 3120), longer)
    assert not np.array_equal(longer[:, 2080:], longer[:, :1040])


@settings(max_examples=25)
@given(st.integers(1, 900), st.floats(1.02, 8))
def test_5g_reads_its_circular_buffer(k, stretch):
    """A shorter length is a prefix, the first 2z bits are skipped, and the buffer wraps round."""
    n, message = int(k * stretch) + 1, np.random.default_rng(k).integers(2, size=k)
    family, whole = family_of("5g", Size(n, k), "2"), family_of("5g", Size(70 * k + 200, k), "2")
    z, word = family.mother.z, designer.Encoder(whole).send(message)
    assert np.array_equal(designer.Encoder(family).send(message), word[:n])
    assert np.array_equal(word[: max(0, k - 2 * z)], message[2 * z :])
    period = 42 * z + max(0, k - 2 * z)
    assert np.array_equal(word[period:], word[:-period])


# Each digest is of the matrix that the GitHub project beside it publishes.
@pytest.mark.parametrize(
    ("name", "n", "k", "z", "punctured", "digest"),
    [
        ("5g", 640, 320, 40, (0, 1), "20a66d0c2a54bd4d"),  # NVlabs/sionna
        ("5g", 1440, 960, 96, (0, 1), "1ab4ba504cfafbc7"),  # NVlabs/sionna
        ("5g", 2080, 1040, 104, (0, 1), "ed55dc4818f20e29"),  # NVlabs/sionna
        ("wifi", 648, 324, 27, (), "d900397a84db0d35"),  # YairMZ/LDPC
        ("wifi", 1296, 648, 54, (), "a6a6ba8b7a526e65"),  # YairMZ/LDPC
        ("wifi", 1944, 972, 81, (), "bbc6f37c531d6d46"),  # YairMZ/LDPC
        ("wifi", 1944, 1620, 81, (), "054c4633299443f1"),  # YairMZ/LDPC
        ("wimax", 576, 288, 24, (), "61f143545a56cf4b"),  # NVlabs/sionna
        ("wimax", 1440, 720, 60, (), "de9040e1ad72b4fe"),  # veeresht/CommPy
        ("ccsds", 128, 64, 16, (), "5299f5cf8796146e"),  # adamgreig/labrador-ldpc
        ("ar4ja", 2048, 1024, 128, (16, 17, 18, 19), "3f2ba30706f1d3aa"),  # adamgreig/labrador-ldpc
    ],
)
def test_a_code_equals_a_public_matrix(name, n, k, z, punctured, digest):
    code = designer.standard(name, n=n, k=k).code.member().shortened
    ones = sorted(zip(*code.to_sparse().nonzero(), strict=True))
    listed = "".join(f"{row} {column}\n" for row, column in ones)
    assert hashlib.sha256(listed.encode()).hexdigest()[:16] == digest
    assert (code.z, code.punctured) == (z, punctured)


@pytest.mark.parametrize(
    ("name", "n", "k", "distance"),
    [("ccsds", 128, 64, 14), ("wimax", 576, 288, 13), ("wifi", 648, 324, 15)],
)
def test_published_distances(name, n, k, distance):
    assert designer.analyze(designer.standard(name, n=n, k=k)).min_distance["upper"] == distance


@pytest.mark.parametrize(("k", "parity"), [
    (64, "0E69166BEF4C0BC2"), (128, "73F5E8390220CE5136ED68E9F39EB162"),
    (256, "1D21794A22761FAE59945014257E130D74D60540037940142DADEB9CA25EF12E"),
])  # fmt: skip
def test_ccsds_has_the_first_row_of_its_published_generator(k, parity):
    word = designer.Encoder(designer.standard("ccsds", n=2 * k, k=k)).encode(np.arange(k) == 0)
    assert np.array_equal(word[k:], bits_of(parity, k))


def test_every_size_has_its_dimension_and_can_be_encoded():
    sizes = [("wifi", size, None) for size in sizes_in("wifi")]
    sizes += [("ar4ja", Size(k * n // 4, k), None) for k in (1024, 16384) for n in (5, 6, 8)]
    sizes += [
        ("wimax", Size(n, n * k // 12), v)
        for n in (576, 2304)
        for k, v in ((8, "A"), (8, "B"), (9, "A"), (9, "B"), (10, None))
    ]
    for name, size, variant in sizes:
        mother = family_of(name, size, variant).mother
        assert (mother.sent, mother.k) == size and mother.girth >= 4
    assert len(sizes_in("wifi")) == 12 and len(sizes_in("dvb_s2")) == 21


def test_dvb_s2s_normal_frames_have_even_checks_and_no_4_cycle():
    """The standard spreads the addresses evenly, which nearly any wrong number would spoil."""
    for size in sizes_in("dvb_s2")[:11]:
        matrix = family_of("dvb-s2", size).mother.to_sparse().astype(int)
        assert len(set(matrix.getnnz(axis=1)[1:])) == 1
        assert ((matrix @ matrix.T) > 1).nnz == size.n - size.k


@pytest.mark.parametrize(
    ("words", "nearest"),
    [
        ("wifi --n 650 --k 324", "(648, 324)"),
        ("5g --n 20000 --k 9000", "(20000, 8448)"),
        ("5g --n 500 --k 500", "(501, 500)"),
        ("wimax --n 600 --k 300", "(576, 288)"),
        ("dvb-s2 --n 16200 --k 8100", "(16200, 7200)"),
        ("ccsds --n 128", "both n and k"),
        ("lte", "5g, wifi"),
        ("wifi --n 648 --k 324 --variant A", "no variants"),
    ],
)
def test_a_missing_size_names_the_nearest(design, words, nearest):
    run = design(f"standard {words}")
    assert run.status == 2 and nearest in run.err


@pytest.mark.parametrize("size", ["5g --n 301 --k 101", "dvb-s2 --n 16200 --k 14400"])
def test_the_result_serves_other_commands(design, size):
    assert design(f"standard {size} -o code.json").status == 0
    n, k = map(int, size.split()[2::2])
    point = json.loads(design("simulate code.json --ebn0 5 --max-frames 32 --json").out)["points"][
        0
    ]
    assert (point["sent"], point["k"]) == (n, k) and point["fer"] < 0.5
    assert json.loads(design("analyze code.json --json --time-limit 1").out)["k"] in (k, None)
    assert design("convert code.json code.mat").status == 0


def test_without_sizes_it_lists_them(design):
    assert "(1944, 1620)" in design("standard wifi").out
    assert len(json.loads(design("standard --json").out)) == 6
