"""What `lift`, `search` and `solve` lose when one member of their portfolio is switched off.

Usage: python benchmarks/portfolios.py lift|search|anneal [MEMBER...], as in `lift probes`
       python benchmarks/portfolios.py solve [INPUT...], as in `solve "21 8 4 13 14"`

`anneal` is for the parts of the annealer in `solve`. The four take about a quarter of an hour.

Each member gets inputs of the kind that it exists for, on one thread. `lift` and `search` get
counted work, and give z and n for each seed. `solve` gets CPU seconds, so that a busy machine
changes little.
"""

import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from functools import cache, partial
from types import SimpleNamespace
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
from common import DATA, table

import designer
from designer.feasibility.annealing import attempts
from designer.feasibility.decide import Decision, decide
from designer.feasibility.exact.attempts import exact_attempt
from designer.feasibility.strategies.irregular import IrregularStrategy
from designer.feasibility.strategies.regular import Strategy
from designer.lifting.lifter import Lifter
from designer.lifting.methods.shift_annealer import ShiftAnnealer
from designer.lifting.methods.sieve import Sieve
from designer.lifting.product.search import ProductSearch
from designer.models.irregular import AnyParameters, IrregularParameters
from designer.models.parameters import Parameters
from designer.models.protograph import Protograph
from designer.running.run import Run
from designer.searching import symmetric
from designer.searching.leaderboard import Leaderboard
from designer.solvers.budget import OutOfTime

SEEDS = range(2)
LIFT_EFFORT, SEARCH_EFFORT, SOLVE_SECONDS = 3, 6, 10

Switch = Callable[[], AbstractContextManager[Any]]


class Member(NamedTuple):
    off: Switch
    inputs: list[str]


def cpu_seconds() -> float:
    """With those of the solvers' child processes, once they have ended."""
    return time.process_time() + sum(os.times()[2:4])


def dropping(owner: Any, method: str, is_dropped: Callable[[Any], bool]) -> Switch:
    """Leave some items out of what a method yields."""
    whole = getattr(owner, method)
    return partial(
        patch.object, owner, method, lambda *given: (x for x in whole(*given) if not is_dropped(x))
    )


def setting(name: str, value: Any) -> Switch:
    return partial(patch, f"designer.{name}", value)


# lift: an input is a file of data/ or the size of an all-ones protograph, and a girth.


def without_method(is_dropped: Callable[[Any], bool]) -> Switch:
    whole = Lifter.methods

    def methods(*given: Any) -> tuple[list[Any], int]:
        factories, entries = whole(*given)
        return [factory for factory in factories if not is_dropped(factory)], entries

    return partial(patch.object, Lifter, "methods", methods)


def without_columns(is_dropped: Callable[[Any], bool]) -> Switch:
    return dropping(ProductSearch, "_column_orbits", is_dropped)


LIFT = {
    "sieve": Member(without_method(lambda f: f.func is Sieve), ["ones 3x10 10", "ones 3x13 10"]),
    "symmetric annealer": Member(
        without_method(lambda f: f.func is ShiftAnnealer and f.args[0].order > 1),
        ["ones 3x16 8", "ones 4x12 8"],
    ),
    "product search": Member(
        without_method(lambda f: f.func is ProductSearch), ["ones 3x8 12", "ones 4x8 12"]
    ),
    "single columns": Member(without_columns(lambda o: o.q == 1), ["ones 3x8 12"]),
    "column orbits": Member(without_columns(lambda o: o.q > 1), ["ones 5x12 8", "ones 4x12 10"]),
    "probes": Member(
        setting("lifting.methods.shift_annealer._LARGEST_PROBED", 0), ["ones 4x9 8", "6x8 12"]
    ),
}


def lifted(case: str, seed: int) -> int | None:
    """z, without the search for quality that `lift` adds."""
    *kind, size, girth = case.split()
    if kind:
        protograph = Protograph(np.ones([int(side) for side in size.split("x")], int))
    else:
        saved = designer.read(DATA / f"{size}.txt")
        assert isinstance(saved, Protograph)
        protograph = saved
    lifter = Lifter(protograph, int(girth), None, Run.checked(None, seed, 1))
    lifter.lift("auto", LIFT_EFFORT)
    return lifter.best.code.z if lifter.best else None


# search: an input is dv, dc and the girth.


def without_supplies(is_dropped: Callable[[Any], bool]) -> Switch:
    return dropping(symmetric, "supplies", is_dropped)


SEARCH = {
    "small protographs": Member(
        setting("searching.search._SMALL_PROTOGRAPHS", 0), ["3 6 8", "3 6 10", "4 8 10"]
    ),
    "symmetric protographs": Member(without_supplies(lambda _: True), ["3 5 14", "3 6 14"]),
    "coset graphs": Member(setting("searching.cosets._MOST_WALKS", 0), ["3 4 16"]),
}


def searched(case: str, seed: int) -> int | None:
    dv, dc, girth = map(int, case.split())
    with patch.object(Leaderboard, "add_distance_bounds"):
        result = designer.search(
            dv=dv, dc=dc, girth=girth, effort=SEARCH_EFFORT, seed=seed, threads=1
        )
    return result.code.n if result.code else None


# solve: an input is J, dc, dv, n2, the girth and perhaps a back end. Or it is "degrees", J, the
# column degrees (8x3 is eight of degree 3), n2 and the girth; the rows share the edges evenly.

SOLVE = [
    "5 6 3 5 12",
    "3 8 4 8 8",
    "18 4 3 1 20",
    "25 6 5 15 14",
    "28 9 3 25 16",
    "12 5 4 5 14",
    "12 19 6 12 12",
    "21 10 5 0 14",
    "26 6 3 0 20",
    "40 6 4 5 14 cpsat",
    "20 7 4 14 14 cpsat",
    "30 16 8 10 10 cpsat",
    "degrees 46 2x30,20x7,46x2 any 12",
    "degrees 30 10x40,20x6,30x3 150 8",
    "degrees 12 2x4,10x3,8x2 3 16",
    "degrees 5 15x4 29 8",
    "degrees 14 9x3,11x2 1 20",
]

PARTS_OF_ANNEALING = {
    "planned start": Member(
        setting("feasibility.annealing.long_girth_plans.planned_walker", lambda *_: None),
        ["25 6 3 1 18", "18 6 3 0 20"],
    ),
    "girth-16 annealer": Member(
        setting("feasibility.annealing.attempts._for_girth_16", attempts._for_other_girths),
        ["24 8 3 21 16"],
    ),
    "breakout": Member(
        setting("feasibility.annealing.landscape._LARGEST_DV_FOR_BREAKOUT", 0),
        ["25 6 5 14 14"],
    ),
}


def parameters_of(case: str) -> tuple[AnyParameters, str]:
    words = case.split()
    backend = words.pop() if words[-1].isalpha() else "auto"
    if words[0] != "degrees":
        J, dc, dv, n2, girth = map(int, words)
        return Parameters(J, J * dc // dv, dv, dc, n2, girth), backend
    J, girth = int(words[1]), int(words[4])
    doubles = None if words[3] == "any" else int(words[3])
    runs = [run.split("x") for run in words[2].split(",")]
    columns = [int(degree) for count, degree in runs for _ in range(int(count))]
    rows = [(sum(columns) + row) // J for row in range(J)]
    degrees = {"column_degrees": columns, "row_degrees": rows}
    return IrregularParameters.checked(**degrees, n2=doubles, girth=girth), backend


def name_of(attempt: Any, strategy: Any) -> str:
    words = [attempt.func.__name__.strip("_"), *(x for x in attempt.args if isinstance(x, str))]
    if attempt.func is exact_attempt and attempt.args[-1].relaxation and "cpsat" in words:
        words.append("with LP")
    if isinstance(strategy, IrregularStrategy):
        return " ".join(["degrees:", *words])
    if strategy.backend != "auto":
        return " ".join(["alone:", *words])
    is_opening = strategy._rounds == 1 and attempt.func is not attempts.plain_attempt
    return " ".join(["opening:"] * is_opening + words)


class Solved(NamedTuple):
    winner: str | None
    seconds: float

    def __repr__(self) -> str:
        return f"{self.seconds:.2f} s by {self.winner}" if self.winner else "unknown"


def solved(case: str, seed: int, off: Sequence[str] = ()) -> Solved:
    """Attempts are dropped once they have their seeds, so the others run just as before."""
    winner = "counting"

    def noted(name: str, attempt: Any, budget: Any) -> Any:
        nonlocal winner
        winner = name
        return attempt(budget)

    def rounds_of(owner: Any) -> AbstractContextManager[Any]:
        whole = owner.next_round

        def next_round(strategy: Any) -> list[list[Any]]:
            named = [[(name_of(a, strategy), a) for a in batch] for batch in whole(strategy)]
            return [[partial(noted, n, a) for n, a in batch if n not in off] for batch in named]

        return patch.object(owner, "next_round", next_round)

    (parameters, backend), start = parameters_of(case), cpu_seconds()
    decision = Decision(parameters, [parameters.n2])
    clock = patch("designer.solvers.budget.time", SimpleNamespace(monotonic=cpu_seconds))
    with clock, rounds_of(Strategy), rounds_of(IrregularStrategy), suppress(OutOfTime):
        decide(decision, backend, None, Run.checked(SOLVE_SECONDS, seed, 1))
    return Solved(winner if decision.findings else None, cpu_seconds() - start)


def attempts_compared(cases: list[str]) -> Iterator[list[Any]]:
    """An attempt that doesn't give the answer only takes time, so just winners are switched off."""
    for case in cases:
        with_all = [solved(case, seed) for seed in SEEDS]
        for name in dict.fromkeys(own.winner for own in with_all):
            without = []
            if name is not None and name not in ("counting", "plain_attempt"):
                without = [solved(case, seed, [name]) for seed in SEEDS]
            yield [name, case, with_all, without or ""]


def compared(
    members: dict[str, Member], measure: Callable[[str, int], Any], chosen: list[str]
) -> Iterator[list[Any]]:
    def sizes(case: str) -> list[Any]:
        return [measure(case, seed) for seed in SEEDS]

    with_all = cache(sizes)
    for name in chosen or members:
        for case in members[name].inputs:
            with members[name].off():
                without = sizes(case)
            yield [name, case, with_all(case), without]


def compile_solvers() -> None:
    """Or the first input that needs a kernel would spend its seconds on the compiler."""
    for girth in (12, 14, 16, 18):
        designer.solve(J=15, dc=4, dv=3, n2=2, girth=girth, backend="anneal", threads=1)
    designer.solve(J=12, dc=5, dv=4, n2=5, backend="exhaustive", threads=1)


if __name__ == "__main__":
    command, *chosen = sys.argv[1:]
    if command in ("solve", "anneal"):
        compile_solvers()
    if command == "solve":
        rows = attempts_compared(chosen or SOLVE)
    else:
        portfolios: dict[str, tuple[dict[str, Member], Callable[[str, int], Any]]] = {
            "lift": (LIFT, lifted),
            "search": (SEARCH, searched),
            "anneal": (PARTS_OF_ANNEALING, solved),
        }
        rows = compared(*portfolios[command], chosen)
    table(["member", "input", "with", "without"], rows)
    print(f"{cpu_seconds() / 60:.1f} CPU minutes")
