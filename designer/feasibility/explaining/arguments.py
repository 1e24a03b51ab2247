"""A counting argument with its numbers, line by line."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...findings.existence import Shortage
from ...models.counting import CountingSystem, scarce_resource
from ...models.errors import CheckFailed
from ...models.irregular import AnyParameters, IrregularParameters
from ...models.long_counting import four_cycle_resources
from ...models.parameters import Parameters
from ...models.resources import Resource
from ...models.worked import Worked
from ...solvers.budget import Budget
from ...solvers.farkas import find_refutation, refutes
from ...solvers.problem import Linear, Problem
from ..strategies.irregular import count_irregular

_MOST_LINES = 40  # more would not fit in a paper


def counting_argument(p: AnyParameters, budget: Budget) -> list[str] | None:
    if isinstance(p, IrregularParameters):
        if (answer := count_irregular(p)) is None:
            return None
        if isinstance(answer.verdict, Shortage):
            return _of_one_count(answer.verdict.resource)
        return [answer.verdict.sentence()]
    named = {name: Worked.named(name, getattr(p, name)) for name in ("J", "L", "dv", "dc", "n2")}
    worked = replace(p, **named)  # type: ignore[arg-type]
    short = (own for own in four_cycle_resources(worked) if own.fixed > own.available)
    if scarce := scarce_resource(worked) or next(short, None):
        return _of_one_count(scarce)
    return _of_the_program(p, worked, budget) if p.girth >= 14 else None


def _of_one_count(resource: Resource) -> list[str]:
    return [
        f"Count the {resource.what}. {resource.why}",
        f"Needed: {resource.fixed}.",
        f"There are only {resource.available}.",
    ]


def _of_the_program(p: Parameters, worked: Parameters, budget: Budget) -> list[str] | None:
    """With one budget if that will do, and else with all."""
    system = CountingSystem(p)
    names = {variable: f"t{k}" for k, variable in system.columns_of_type.items()}
    equations = [linear for linear in system.problem.linears if linear.low is not None]
    stated = [
        (equations[0], f"{worked.L - worked.n2}, the plain columns."),
        (
            equations[1],
            f"{worked.n2 * (worked.dc - 2)}, the single edges of the doubled rows. They all lie in "
            "plain columns, by D(2,2;1).",
        ),
    ]
    linears = {linear.rule: linear for linear in system.problem.linears}
    budgets = [
        (linears[own.what], f"{own.available - own.fixed}, the {own.what}. {own.why}")
        for own in CountingSystem(worked).resources
        if own.terms
    ]
    for chosen in [*([own] for own in budgets), budgets]:
        problem = Problem(system.problem.bounds, linears=[own for own, _ in stated + chosen])
        if (tree := find_refutation(problem, budget)) is None:
            continue
        if not refutes(problem, tree):
            raise CheckFailed(f"the counting argument for {p} does not hold")
        lines = [
            "Let tk count the plain columns with k edges in the doubled rows. Only "
            f"{', '.join(names.values())} can occur, each from 0 to {p.L - p.n2}."
        ]
        for number, (linear, right) in enumerate(stated + chosen, 1):
            sign = "≤" if linear.low is None else "="
            lines.append(f"({number}) {_sum(linear.terms, names)} {sign} {right}")
        lines += _cases(problem, tree, names, ())
        if len(lines) <= _MOST_LINES:
            return lines
    return None


def _cases(
    problem: Problem, node: dict[str, Any], names: dict[int, str], assumed: tuple[str, ...]
) -> Iterator[str]:
    if "multipliers" in node:
        start = f"If {' and '.join(assumed)}: " if assumed else "So "
        yield start + _contradiction(problem, node["multipliers"], names)
        return
    variable, split = node["variable"], node["at_most"]
    low, high = problem.bounds[variable]
    for side, bounds, words in (
        ("below", (low, split), f"≤ {split}"),
        ("above", (split + 1, high), f"≥ {split + 1}"),
    ):
        narrowed = [*problem.bounds[:variable], bounds, *problem.bounds[variable + 1 :]]
        case = (*assumed, f"{names[variable]} {words}")
        yield from _cases(replace(problem, bounds=narrowed), node[side], names, case)


def _contradiction(problem: Problem, multipliers: list[int], names: dict[int, str]) -> str:
    terms, ceiling = Counter[int](), 0
    linear: Linear
    for multiplier, linear in zip(multipliers, problem.linears, strict=True):
        terms.update({variable: multiplier * own for variable, own in linear.terms.items()})
        ceiling += multiplier * (linear.high or 0)
    mix = _sum(dict(enumerate(multipliers, 1)), {n: f"({n})" for n in range(len(multipliers) + 1)})
    least, _ = problem.span(terms)
    return (
        f"{mix} gives {_sum(terms, names)} ≤ {ceiling}, but that sum is at least {least}.".replace(
            "-", "−"
        )
    )


def _sum(terms: dict[int, int], names: dict[int, str]) -> str:
    """
    >>> _sum({1: -1, 2: 0, 3: 2}, {1: "a", 2: "b", 3: "c"})
    '2·c − a'
    """
    words = [
        f"{'+' if factor > 0 else '−'} {'' if abs(factor) == 1 else f'{abs(factor)}·'}{names[key]}"
        for key, factor in sorted(terms.items(), key=lambda term: (term[1] < 0, term[0]))
        if factor
    ]
    return " ".join(words).removeprefix("+ ") or "0"
