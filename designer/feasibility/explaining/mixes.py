"""Arguments about how the plain columns could be mixed, by their edges in the doubled rows."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, combinations_with_replacement
from typing import Any, NamedTuple

from ...models.counting import CountingSystem
from ...models.errors import CheckFailed
from ...models.parameters import Parameters
from ...models.resources import Resource
from ...models.worked import Worked
from ...solvers.budget import Budget
from ...solvers.farkas import find_refutation, refutes
from ...solvers.problem import Linear, Problem

_MOST_LINES = 40  # more would not fit in a paper


class _Stated(NamedTuple):
    """A constraint, and the words that follow its sign."""

    linear: Linear
    right: str


def _too_few(count: Resource, needed: str) -> str:
    available = f"only {int(count.available)}" if count.available > 0 else "none"
    return f"There are too few {count.what}: it would need {needed}, and has {available}."


def of_one_count(count: Resource) -> list[str]:
    """For a count that fails whatever the mix."""
    lines = [_too_few(count, str(int(count.fixed))), *filter(None, [count.why])]
    if isinstance(count.fixed, Worked):
        lines.append(f"So it needs {count.fixed}, and has {count.available}.")
    return lines


def argument_from_mixes(p: Parameters, worked: Parameters, budget: Budget) -> list[str] | None:
    """With as few of the counts as will do. `worked` are the same parameters, as `Worked`."""
    system = CountingSystem(worked)
    counts = [own for own in system.resources if own.terms]
    singly = (_of_the_cheapest_mix(worked, system.columns_of_type, own) for own in counts)
    if shortest := min(filter(None, singly), key=lambda lines: len("".join(lines)), default=None):
        return shortest
    for size in range(1, len(counts) + 1):
        found = (_of_a_program(p, worked, own, budget) for own in combinations(counts, size))
        if shortest := min(filter(None, found), key=len, default=None):
            return shortest
    return None


def _of_the_cheapest_mix(p: Parameters, types: dict[int, int], count: Resource) -> list[str] | None:
    """With two equations, a least mix of real numbers has two types at most."""
    columns, edges = int(p.L - p.n2), int(p.n2 * (p.dc - 2))
    cost = {k: int(count.terms[variable]) for k, variable in types.items()}
    mixes: list[dict[int, Fraction]] = []
    for low, high in combinations_with_replacement(sorted(cost), 2):
        if low * columns <= edges <= high * columns:
            of_high = Fraction(edges - low * columns, high - low or 1)
            mixes.append({high: of_high} | {low: columns - of_high})
    if not mixes:
        return None
    mix = min(mixes, key=lambda own: sum(cost[k] * number for k, number in own.items()))
    needed = int(count.fixed) + sum(cost[k] * number for k, number in mix.items())
    if needed <= count.available or any(number.denominator > 1 for number in mix.values()):
        return None
    used = sorted(k for k in mix if mix[k])
    cheapest = " and ".join(f"{mix[k]} with k = {k}" for k in used)
    total = " + ".join(f"{mix[k]}·{cost[k]}" for k in used)
    lines = [
        _too_few(count, f"at least {needed}"),
        f"{count.why} So it has {count.available}.",
    ]
    if count.fixed > count.available:
        lines[0] = _too_few(count, f"at least {int(count.fixed)}")
        return [*lines, f"The doubled columns alone use {count.fixed}."]
    if count.fixed:
        lines.append(f"The doubled columns use {count.fixed}.")
        total = f"{int(count.fixed)} + {total}"
    if not p.n2:
        return [*lines, f"Each of the {columns} columns uses {cost[0]}, which makes {needed}."]
    return [
        *lines,
        f"The doubled rows have {p.n2 * (p.dc - 2)} single edges, and by D(2,2;1) these all lie in "
        f"the {p.L - p.n2} plain columns.",
        f"A plain column with k = {_listed(cost)} of those edges uses {_listed(cost.values())}.",
        f"The cheapest mix is {cheapest}, and then {total} = {needed} are used.",
    ]


def _listed(numbers: Any) -> str:
    *others, last = map(str, numbers)
    return f"{', '.join(others)} or {last}" if others else last


def _of_a_program(
    p: Parameters, worked: Parameters, counts: tuple[Resource, ...], budget: Budget
) -> list[str] | None:
    system = CountingSystem(p)
    names = {variable: f"t{k}" for k, variable in system.columns_of_type.items()}
    of_columns, of_edges = (linear for linear in system.problem.linears if linear.low is not None)
    by_rule = {linear.rule: linear for linear in system.problem.linears}
    stated = [
        _Stated(of_columns, f"{worked.L - worked.n2}, the plain columns."),
        _Stated(
            of_edges,
            f"{worked.n2 * (worked.dc - 2)}, the single edges of the doubled rows. They all lie in "
            "plain columns, by D(2,2;1).",
        ),
    ]
    for own in counts:
        left = f"{own.available - own.fixed}, the {own.what} that are left for the plain columns."
        stated.append(_Stated(by_rule[own.what], f"{left} {own.why}"))
    problem = Problem(system.problem.bounds, linears=[own.linear for own in stated])
    if (tree := find_refutation(problem, budget)) is None:
        return None
    if not refutes(problem, tree):
        raise CheckFailed(f"the counting argument for {p} does not hold")
    used = sorted({place for leaf in _leaves(tree) for place, times in enumerate(leaf) if times})
    labels = {place: f"({number})" for number, place in enumerate(used, 1)}
    lines = [
        f"No mix of its {p.L - p.n2} plain columns can satisfy the counts below.",
        "Let tk be the number of plain columns with k edges in the doubled rows. Only "
        f"{', '.join(names.values())} can occur, each from 0 to {p.L - p.n2}.",
    ]
    for place, label in labels.items():
        linear, right = stated[place]
        sign = "≤" if linear.low is None else "="
        lines.append(f"{label} {_sum(linear.terms, names)} {sign} {right}")
    lines += _cases(problem, tree, names, labels, ())
    return lines if len(lines) <= _MOST_LINES else None


def _leaves(node: dict[str, Any]) -> Iterator[list[int]]:
    if "multipliers" in node:
        yield node["multipliers"]
    else:
        yield from _leaves(node["below"])
        yield from _leaves(node["above"])


def _cases(
    problem: Problem, node: dict[str, Any], names: dict[int, str], labels: dict[int, str],
    assumed: tuple[str, ...],
) -> Iterator[str]:  # fmt: skip
    if "multipliers" in node:
        start = f"If {' and '.join(assumed)}, then " if assumed else "So "
        yield start + _contradiction(problem, node["multipliers"], names, labels)
        return
    variable, split = node["variable"], node["at_most"]
    low, high = problem.bounds[variable]
    for side, bounds, words in (
        ("below", (low, split), f"≤ {split}"),
        ("above", (split + 1, high), f"≥ {split + 1}"),
    ):
        narrowed = [*problem.bounds[:variable], bounds, *problem.bounds[variable + 1 :]]
        case = (*assumed, f"{names[variable]} {words}")
        yield from _cases(replace(problem, bounds=narrowed), node[side], names, labels, case)


def _contradiction(
    problem: Problem, multipliers: list[int], names: dict[int, str], labels: dict[int, str]
) -> str:
    terms, ceiling = Counter[int](), 0
    for multiplier, linear in zip(multipliers, problem.linears, strict=True):
        terms.update({variable: multiplier * own for variable, own in linear.terms.items()})
        ceiling += multiplier * (linear.high or 0)
    mix, (least, _) = _sum(dict(enumerate(multipliers)), labels), problem.span(terms)
    sentence = f"{mix} gives {_sum(terms, names)} ≤ {ceiling}, but that sum is at least {least}."
    return sentence.replace("-", "−")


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
