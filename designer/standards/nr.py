"""5G NR: one code block of k bits, CRC included, sent from redundancy version 0."""

from functools import cache

from ..codes.family import Family
from ..codes.table import LARGEST_Z_OF_5G, Narrowing, Table, chains_up_to
from ..models.errors import InputError
from .base import Size, Standard, table

_SHAPES = {"1": (46, 68), "2": (42, 52)}
_NARROWINGS = {"1": (), "2": (Narrowing(192, 6), Narrowing(560, 8), Narrowing(640, 9))}
_PUNCTURED_COLUMNS = 2


@cache
def graph(variant: str) -> Table:
    rows, columns = _SHAPES[variant]
    return Table(
        rows, columns, tuple(map(tuple, table("nr")[f"graph-{variant}"])),
        chains_up_to(LARGEST_Z_OF_5G), send_order=tuple(range(_PUNCTURED_COLUMNS, columns)),
        layer_order=tuple(range(rows)), least_k=1, most_k=(columns - rows) * LARGEST_Z_OF_5G,
        narrowings=_NARROWINGS[variant],
    )  # fmt: skip


def base_graph(size: Size) -> str:
    """The standard's limits of 292 and 3,824 are for the payload, and k has a 16-bit CRC too."""
    n, k = size
    return "2" if k <= 308 or 4 * k <= n or (k <= 3840 and 100 * k <= 67 * n) else "1"


def graph_for(size: Size, variant: str | None) -> Table:
    (n, k), variant = size, variant or base_graph(size)
    if k > (most := graph(variant).most_k):
        advice = "; --variant 1 takes the other graph" if k <= graph("1").most_k else ""
        raise InputError(
            f"5g has no {size} code of one block: base graph {variant} holds at most "
            f"{most} bits, so the nearest is {Size(n, most)}{advice}"
        )
    if n <= k:
        raise InputError(f"5g has no {size} code; the nearest is {Size(k + 1, k)}")
    return graph(variant)


def build(size: Size, variant: str | None) -> Family:
    return graph_for(size, variant).family(size.k, [size.n])


NR = Standard(
    "5G NR (3GPP TS 38.212)",
    "NVlabs/sionna",
    lambda: (
        f"any k up to {graph('1').most_k}, and any n above k; --variant picks base graph 1 or 2"
    ),
    build,
    ("1", "2"),
)
