"""What it costs to encode a code, from the structure of H alone."""

from ..codes.code import Code
from ..codes.matrix.parity import without_staircases
from ..codes.matrix.rank import Triangle
from ..findings.structure import EncodingCost


def encoding_cost(code: Code) -> EncodingCost:
    """As `Encoder` would do it, without the elimination that it needs for the dense step."""
    first = max(0, code.n - code.m)
    matrix = without_staircases(code.to_sparse(), first)
    gap = int((matrix.getnnz(axis=1) > 0).sum()) - len(Triangle.of(matrix, first).rows)
    passes = 2 if gap else 1
    return EncodingCost(passes * int(matrix.nnz) + gap * gap // 2, gap, code.n)
