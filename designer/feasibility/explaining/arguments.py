"""The shortest counting argument that refutes some parameters, in whole sentences."""

from collections.abc import Iterator
from dataclasses import replace

from ...findings.existence import Shortage
from ...findings.explanations import Argument
from ...models.counting import scarce_resource
from ...models.irregular import AnyParameters, IrregularParameters
from ...models.long_counting import four_cycle_resources
from ...models.parameters import Parameters
from ...models.worked import Worked
from ...solvers.budget import Budget
from ..strategies.irregular import count_irregular
from .mixes import argument_from_mixes, of_one_count
from .words import meanings


def counting_argument(p: AnyParameters, budget: Budget) -> Argument | None:
    lines = _of_degrees(p) if isinstance(p, IrregularParameters) else _of_weights(p, budget)
    return None if lines is None else Argument(tuple(lines), tuple(meanings(lines)))


def _of_degrees(p: IrregularParameters) -> list[str] | None:
    if (answer := count_irregular(p)) is None:
        return None
    if isinstance(answer.verdict, Shortage):
        return of_one_count(answer.verdict.resource)
    return [answer.verdict.sentence()]


def _of_weights(p: Parameters, budget: Budget) -> list[str] | None:
    """A count around one row or column comes first, as it holds for many values of n2 at once."""
    named = {name: Worked.named(name, getattr(p, name)) for name in ("J", "L", "dv", "dc", "n2")}
    worked = replace(p, **named)  # type: ignore[arg-type]
    scarce = scarce_resource(worked)
    if scarce is not None and p.n2 > min(p.J, p.L):
        return of_one_count(scarce)
    if around := next(_around_one_line(worked), None):
        return around
    short = (own for own in four_cycle_resources(worked) if own.fixed > own.available)
    if scarce := scarce or next(short, None):
        return of_one_count(scarce)
    return argument_from_mixes(p, worked, budget) if p.girth >= 14 else None


def _around_one_line(p: Parameters) -> Iterator[list[str]]:
    """Those that fail, for a row and then for a column."""
    if p.girth < 14 or min(p.dv, p.dc) < 2:
        return
    sides = ("row", "column", p.J, p.dc, p.dv), ("column", "row", p.L, p.dv, p.dc)
    for row, column, rows, row_weight, column_weight in sides:
        others = rows - 1
        if p.n2 > 0:
            met = (column_weight - 2) + (row_weight - 2) * (column_weight - 1)
            if met > others:
                yield [
                    f"A {row} with a double edge must meet {int(met)} other {row}s, and there are "
                    f"only {int(others)}.",
                    f"It meets {int(column_weight) - 2} in the {column} of that edge. Its "
                    f"{int(row_weight) - 2} other {column}s have no double edge, by D(2,2;0) and "
                    f"D(2,2;1), so it meets {int(column_weight) - 1} in each.",
                    f"By T(3,1,1) and D(4,2;0) it meets no {row} twice, so it needs {met}.",
                ]
        elif (meetings := row_weight * (column_weight - 1)) > 2 * others:
            yield [
                f"A {row} must meet other {row}s {int(meetings)} times, and the {int(others)} "
                f"others allow only {2 * int(others)}.",
                f"It meets {int(column_weight) - 1} in each of its {column}s, which makes "
                f"{meetings}. By T(2,2,2) it meets no {row} three times.",
            ]
