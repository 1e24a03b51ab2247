"""5G NR: one code block of k bits, CRC included, sent from redundancy version 0."""

import numpy as np

from ..codes.code import Code
from ..codes.family import Family, ranges_of
from ..formats.layouts.shifts import LIFTING_SETS_OF_5G
from ..models.errors import InputError
from .base import Size, Standard, table

_INFORMATION_BLOCKS, _ROWS = {"1": 22, "2": 10}, {"1": 46, "2": 42}
_LARGEST_Z = max(LIFTING_SETS_OF_5G)


def base_graph(size: Size) -> str:
    """The standard's limits of 292 and 3,824 are for the payload, and k has a 16-bit CRC too."""
    n, k = size
    return "2" if k <= 308 or 4 * k <= n or (k <= 3840 and 100 * k <= 67 * n) else "1"


def build(size: Size, variant: str | None) -> Family:
    (n, k), graph = size, variant or base_graph(size)
    blocks = _INFORMATION_BLOCKS[graph]
    if k > blocks * _LARGEST_Z:
        advice = "; --variant 1 takes the other graph" if k <= 22 * _LARGEST_Z else ""
        raise InputError(
            f"5g has no {size} code of one block: base graph {graph} holds at most "
            f"{blocks * _LARGEST_Z} bits, so the nearest is {Size(n, blocks * _LARGEST_Z)}{advice}"
        )
    if n <= k:
        raise InputError(f"5g has no {size} code; the nearest is {Size(k + 1, k)}")
    used = blocks
    if graph == "2" and k <= 640:
        used = 9 if k > 560 else 8 if k > 192 else 6
    z = min(z for z in LIFTING_SETS_OF_5G if used * z >= k)
    fillers = np.arange(k, blocks * z)
    # The mother is the whole graph, so that a longer length sends further parity as 5G does.
    rows, entries = _ROWS[graph], np.array(table("nr")[f"graph-{graph}"])
    circular_buffer = np.setdiff1d(np.arange(2 * z, (blocks + rows) * z), fillers)
    shifts = entries[:, 2 + LIFTING_SETS_OF_5G[z]]
    mother = Code((rows, blocks + rows), z, entries[:, 0], entries[:, 1], shifts)
    return Family(
        mother, fillers=ranges_of(fillers), transmit=ranges_of(circular_buffer), lengths=[n]
    )


NR = Standard(
    "5G NR (3GPP TS 38.212)",
    "NVlabs/sionna",
    lambda: f"any k up to {22 * _LARGEST_Z}, and any n above k; --variant picks base graph 1 or 2",
    build,
    ("1", "2"),
)
