"""The connected components of a code's Tanner graph."""

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import connected_components

from ..codes.code import Code


def count_components(code: Code) -> int:
    """It can exceed the protograph's, as when every shift shares a factor with z."""
    by_check, nodes = code.to_sparse(), code.m + code.n
    starts = np.pad(by_check.indptr, (0, code.n), "edge")
    graph = scipy.sparse.csr_matrix(
        (by_check.data, by_check.indices + code.m, starts), (nodes, nodes)
    )
    return int(connected_components(graph, connection="weak", return_labels=False))
