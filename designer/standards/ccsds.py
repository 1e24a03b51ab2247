"""The telecommand codes of CCSDS, and its AR4JA codes for deep space."""

from ..codes.code import Code
from ..codes.family import Family
from .base import Size, Standard, listed, require, table

_TELECOMMAND_SIZES = [Size(n, n // 2) for n in (128, 256, 512)]
# By the number of information blocks.
_AR4JA_SIZES = {
    Size(k + 2 * k // blocks, k): blocks for k in (1024, 4096, 16384) for blocks in (2, 4, 8)
}
# Each block is the sum of these permutations, where 0 is the identity. Rate 1/2 has the last five
# columns, 2/3 the last seven, and 4/5 all. The last column is not sent.
_AR4JA = [
    [(), (), (), (), (), (), (), (), (0,), (), (0, 1)],
    [(21, 22, 23), (0,), (15, 16, 17), (0,), (9, 10, 11), (0,), (0,), (0,), (), (0,), (2, 3, 4)],
    [(0,), (24, 25, 26), (0,), (18, 19, 20), (0,), (12, 13, 14), (0,), (5, 6), (), (7, 8), (0,)],
]


def _telecommand(size: Size, _variant: str | None) -> Family:
    require(size, _TELECOMMAND_SIZES, "ccsds")
    return Family(Code.from_shifts(table("ccsds")[str(size.n)], size.n // 8))


def _ar4ja(size: Size, _variant: str | None) -> Family:
    """A permutation takes each quarter of its block to a quarter, by a circulant."""
    require(size, _AR4JA_SIZES, "ar4ja")
    columns, block = _AR4JA_SIZES[size] + 3, size.k // _AR4JA_SIZES[size]
    theta = [0, *table("ar4ja")["theta"]]
    phi = [[0, *row] for row in table("ar4ja")["phi"][str(block)]]
    edges = [
        (4 * j + quarter, 4 * l + (theta[number] + quarter) % 4, phi[quarter][number])
        for j, row in enumerate(_AR4JA)
        for l, permutations in enumerate(row[-columns:])
        for number in permutations
        for quarter in range(4)
    ]
    rows, places, shifts = zip(*edges, strict=True)
    punctured = range(4 * columns - 4, 4 * columns)
    return Family(Code((12, 4 * columns), block // 4, rows, places, shifts, punctured))


_SOURCE = "adamgreig/labrador-ldpc"
TELECOMMAND = Standard(
    "CCSDS telecommand (231.1-O-1)", _SOURCE, lambda: listed(_TELECOMMAND_SIZES), _telecommand
)
AR4JA = Standard("CCSDS AR4JA (131.0-B-5)", _SOURCE, lambda: listed(_AR4JA_SIZES), _ar4ja)
