"""Small library calls that between them reach every kernel, with each type that it is given.

Numba compiles a kernel on its first call, so only a real call finds the right types. No time
limit may end one of these, since compiling would use it up.
"""

from collections.abc import Callable
from math import inf
from typing import Any

from ..analysis.analyze import analyze
from ..analysis.proving.choice import Choice
from ..analysis.proving.growing import Forecast
from ..codes.matrix.polynomials import maximal_minors, polynomial_rank
from ..constructions.construct import construct
from ..constructions.peg import peg
from ..feasibility.solve import solve
from ..lifting.lift import lift
from ..optimizing.optimize import optimize
from ..searching.search import search
from ..simulation.decoder import Decoder
from ..simulation.encoder import Encoder
from ..simulation.simulate import simulate
from ..simulation.vectors import vectors
from ..solvers.budget import Budget
from ..standards.standard import standard

# Beliefs of up to 8 bits have one type, and wider ones another.
_WIDTHS = ("6,6,8", "6,6,10")
_A_DAY = 86_400  # in place of a default time limit


def _optimizing() -> None:
    optimize(n=96, k=48, target_fer=1e-2, effort=2, threads=1)


def _families() -> None:
    for bits in _WIDTHS:
        optimize(n=(96, 128), k=64, bits=bits, iterations=5, target_fer=1e-2, effort=0.5, threads=1)
    timed: dict[str, Any] = {"latency": 2, "max_clocks": 900, "bits": _WIDTHS[0], "iterations": 5}
    optimize(k=(80, 90), rate=0.5, target_fer=1e-2, effort=0.5, threads=1, **timed)


def _solving() -> None:
    patiently: dict[str, Any] = {"dv": 3, "time_limit": _A_DAY, "threads": 1}
    solve(J=33, dc=16, n2=31, backend="anneal", **patiently)  # so tight that it needs repairs
    solve(J=18, dc=6, n2=12, girth=16, backend="anneal", **patiently)
    solve(J=36, dc=4, n2=0, girth=18, backend="anneal", **patiently)
    construct(J=24, dc=16, dv=4, girth=12)  # the smallest that needs both searches for blocks


def _counting() -> None:
    solve(J=9, dc=4, dv=3, n2=6, backend="exhaustive", time_limit=_A_DAY, threads=1)
    solve(J=6, dc=4, dv=3, girth=12, count=2, time_limit=_A_DAY, threads=1)


def _lifting() -> None:
    lift([[1] * 5] * 3, girth=8, effort=0.5, threads=1)
    lift([[1] * 5] * 3, girth=6, z=16, effort=0.2, threads=1)
    lift([[1] * 24] * 3, girth=12, z=60_000, effort=0.02, threads=1)  # too many walks to list
    lift([[1] * 4] * 3, girth=8, method="exact", effort=0.2, threads=1)
    lift([[1] * 4] * 3, min_distance=12, no_trapping_sets=(4, 2), effort=0.2, threads=1)
    search(dv=3, dc=4, girth=10, effort=0.3, threads=1)
    search(dv=3, dc=7, girth=14, effort=0.3, threads=1)  # its groups need 32-bit tables


def _decoding() -> None:
    code = peg(n=96, k=48, dv=3, z=8)
    briefly: dict[str, Any] = {"ebn0": 3, "max_frames": 64, "iterations": 5, "threads": 1}
    simulate(code, **briefly)
    simulate(code, decoder="min-sum", modulation="16qam", **briefly)
    simulate(code, bits=_WIDTHS[0], layer_order="best", **briefly)
    Decoder(code).decode([[1e6] * code.n])  # sum-product has a kernel of its own for huge LLRs
    for bits in _WIDTHS:
        simulate(code, bits=bits, **briefly)
        simulate(code, bits=bits, modulation="16qam", **briefly)
        Decoder(code, bits=bits).decode([[1.0] * code.n])
        vectors(code, bits=bits, frames=1)
    Encoder(code).encode([[0] * code.k])
    # The commands choose these two only for large circulants or dense protographs.
    polynomial_rank(code, Budget())
    maximal_minors(code, range(code.J + 1), Budget())
    analyze(peg(n=48, k=24, dv=3, z=4), trapping_sets=(4, 2), threads=1)
    for proof in Choice(peg(n=24, k=6, dv=3, z=6), Budget()).every_search(4, 4, Forecast()):
        proof.search(0, 1, inf, Budget())  # as only a hard code would make a command choose each
    # With nine layers or more, the order is annealed.
    analyze(standard("5g", n=48, k=20), latency=4, iterations=1, layer_order="fastest", threads=1)
    analyze(construct(J=9, L=12, dv=3), threads=1)


# The slowest to compile come first, so that no core is left with a long one at the end.
REHEARSALS: dict[str, Callable[[], None]] = {
    "optimizing a code": _optimizing,
    "counting protographs": _counting,
    "lifting and searching": _lifting,
    "optimizing a family": _families,
    "solving": _solving,
    "decoding and analysing": _decoding,
}
