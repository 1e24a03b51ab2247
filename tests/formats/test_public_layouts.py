"""The standards' codes, laid out as public projects lay them out, give those files' figures.

The files are not ours to copy, so each is written here without the package's writers.
"""

import numpy as np
import pytest

import designer
from designer.standards.base import table

pytestmark = pytest.mark.filterwarnings("error::designer.FormatWarning")


def figures(code):
    return code.n, code.m, code.ones, code.rank, code.girth


def lines(rows, separator, end="\n"):
    return "".join(separator.join(map(str, row)) + end for row in rows)


def alist_rows(code, is_padded):
    matrix = code.to_sparse().toarray()
    halves = [[(np.flatnonzero(line) + 1).tolist() for line in side] for side in (matrix.T, matrix)]
    weights = [list(map(len, half)) for half in halves]
    rows = [[code.n, code.m], list(map(max, weights)), *weights]
    for half, width in zip(halves, rows[1], strict=True):
        rows += [own + [0] * (width - len(own)) * is_padded for own in half]
    return rows


def test_wimax_as_in_commpy(read):
    """veeresht/CommPy's 1440.720.txt has tabs, no padding and a blank last line."""
    code = designer.standard("wimax", n=1440, k=720).mother
    found = read(lines(alist_rows(code, is_padded=False), "\t") + "\n")
    assert found == code and figures(found) == (1440, 720, 4560, 720, 6)


def test_wimax_as_in_sionna(read):
    """NVlabs/sionna's wimax_576_0.5.alist has padding and trailing blanks."""
    code = designer.standard("wimax", n=576, k=288).mother
    found = read(lines(alist_rows(code, is_padded=True), " ", " \n"))
    assert found == code and figures(found) == (576, 288, 1824, 288, 6)


def test_wifi_as_in_yairmz_ldpc(read):
    """YairMZ/LDPC's N648_R12.qc has tabs, and no blank line under its header."""
    code = designer.standard("wifi", n=648, k=324).mother
    shifts = [[block[0] if block else -1 for block in row] for row in code.shifts]
    found = read(lines([[24, 12, 27], *shifts], "\t"))
    assert found == code and figures(found) == (648, 324, 2376, 324, 6)


def test_5g_as_in_sionna(read):
    """NVlabs/sionna's 5G_bg2.csv gives each row's index only once."""
    entries = table("nr")["graph-2"]
    above = [None, *(entry[0] for entry in entries[:-1])]
    rows = [
        ["" if j == last else j, *rest] for (j, *rest), last in zip(entries, above, strict=True)
    ]
    heading = "Row index;Column index;Set index ;;;;;;;\n;;0;1;2;3;4;5;6;7\n"
    found = read(heading + lines(rows, ";"), z=13)
    assert found.punctured == (0, 1) and figures(found) == (676, 546, 2561, 546, 4)


def test_sums_of_circulants_as_in_lcryptos_files(read):
    """They have unsorted sums, trailing tabs and CRLF. The code here is CCSDS's."""
    code = designer.standard("ccsds", n=128, k=64).mother
    cells = [["&".join(map(str, block[::-1])) or -1 for block in row] for row in code.shifts]
    assert read(lines([[8, 4, 16], *cells], "\t", "\t\r\n")) == code


@pytest.mark.parametrize("kind", ["dense", "sparse"])
def test_ar4ja_as_in_protograph_ldpc(read, kind):
    """shubhamchandak94/ProtographLDPC counts its sent columns and its entries from 1."""
    matrix = [[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 2, 1]]
    entries = [(j + 1, l + 1, count) for (j, l), count in np.ndenumerate(matrix) if count]
    body = lines(matrix if kind == "dense" else entries, " ")
    found = read(f"3 5\ntransmitted_bits 1 2 3 4\n{kind}\n{body}")
    assert (found.tolist(), tuple(found.punctured)) == (matrix, (4,))
