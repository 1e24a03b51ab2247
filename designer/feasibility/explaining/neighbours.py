"""The nearest feasible parameters, one change at a time."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from ...findings.explanations import Neighbour
from ...models.irregular import AnyParameters, IrregularParameters
from ...models.parameters import MAX_J, MAX_L, MIN_GIRTH
from ...models.protograph import Protograph
from ...running.run import Run, silent
from ...solvers.budget import OutOfTime
from ...solvers.problem import Status
from ..decide import Decision, decide

_ROUNDS = 2


def quick_answer(p: AnyParameters, is_any_n2: bool, run: Run) -> tuple[Status, Protograph | None]:
    has_each_n2 = is_any_n2 and not isinstance(p, IrregularParameters)
    decision = Decision(p, p.possible_n2() if has_each_n2 else [p.n2])
    with suppress(OutOfTime):
        decide(decision, "auto", None, replace(run, progress=silent), rounds=_ROUNDS)
    if decision.found is not None:
        return Status.FEASIBLE, decision.found
    return Status.UNKNOWN if decision.undecided() else Status.INFEASIBLE, None


def neighbours(p: AnyParameters, is_any_n2: bool, run: Run) -> Iterator[Neighbour | str]:
    """For each kind of change: a feasible set, or that change if its search was cut short."""
    ways = dict(_ways(p, is_any_n2))
    for done, (change, candidates) in enumerate(ways.items()):
        run.progress(f"looking for a feasible set with {change}")
        own, is_nearest = run.share(1 / (len(ways) - done)), True
        for candidate in candidates:
            if own.budget.expired:
                yield change
                break
            status, found = quick_answer(candidate, is_any_n2, own.share(0.5))
            if found is not None:
                yield Neighbour(change, candidate.with_n2(found.n2), found, is_nearest)
                break
            is_nearest &= status is Status.INFEASIBLE
        else:
            if not is_nearest:
                yield change


def _ways(p: AnyParameters, is_any_n2: bool) -> Iterator[tuple[str, Iterable[AnyParameters]]]:
    """Each with its candidates, the nearest first."""
    if not is_any_n2:
        asked = p.n2 or 0
        others = sorted(set(p.possible_n2()) - {asked}, key=lambda n2: (abs(n2 - asked), n2))
        yield "another n2", map(p.with_n2, others)
    girths = range(p.girth - 2, MIN_GIRTH - 1, -2)
    yield "a lower girth", (replace(p, girth=girth) for girth in girths)
    if p.connected:
        yield "separate parts allowed", [replace(p, connected=False)]
    if isinstance(p, IrregularParameters):
        if p.fixed:
            yield "no fixed entries", [replace(p, fixed=None)]
        return
    rows = (J for J in range(p.J + 1, MAX_J + 1) if J * p.dc % p.dv == 0)
    larger = (replace(p, J=J, L=J * p.dc // p.dv) for J in rows if J * p.dc <= MAX_L * p.dv)
    yield "more rows of the same weights", larger
    weights = (dc for dc in range(p.dc - 1, 1, -1) if p.J * dc % p.dv == 0)
    yield "lighter rows", (replace(p, dc=dc, L=p.J * dc // p.dv) for dc in weights)
