"""A problem as an LP or an MPS file, in the plain forms that GLPK and CBC read too.

OR-Tools' own writers leave the objective empty and drop unused variables, which those refuse.
"""

import re
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator

from .problem import Linear, Problem

_LINE_WIDTH = 100


def linear_rows(problem: Problem) -> Iterator[Linear]:
    """The constraints, with each clause as a sum. An empty one gets the constant in slot 0."""
    for linear in problem.linears:
        yield Linear(linear.rule, linear.terms or {0: 1}, linear.low, linear.high)
    for clause in problem.clauses:
        terms: Counter[int] = Counter()
        for literal in clause.literals:
            terms[abs(literal)] += 1 if literal > 0 else -1
        negated = sum(literal < 0 for literal in clause.literals)
        yield Linear(
            clause.rule, {v: c for v, c in terms.items() if c} or {0: 1}, 1 - negated, None
        )


def _one_sided(problem: Problem) -> Iterator[tuple[Linear, str, int]]:
    for row in linear_rows(problem):
        if row.low is not None and row.low == row.high:
            yield row, "=", row.low
            continue
        if row.low is not None:
            yield row, ">=", row.low
        if row.high is not None:
            yield row, "<=", row.high


def to_lp(problem: Problem) -> str:
    def wrapped(text: str) -> list[str]:
        return textwrap.wrap(
            text, _LINE_WIDTH, initial_indent=" ", subsequent_indent="  ", break_on_hyphens=False
        )

    def total(terms: dict[int, int]) -> str:
        return " ".join(f"{coefficient:+d} x{variable}" for variable, coefficient in terms.items())

    variables = range(len(problem.bounds))
    lines = [
        "Minimize",
        *wrapped("obj: " + total(dict.fromkeys(variables, 0) | problem.minimise)),
        "Subject to",
    ]
    for index, (row, sense, side) in enumerate(_one_sided(problem)):
        name = re.sub(r"\W", "_", f"r{index}_{row.rule}", flags=re.ASCII)[:60]
        lines += [*wrapped(f"{name}: {total(row.terms)}")]
        lines[-1] += f" {sense} {side}"
    lines += [
        "Bounds",
        *(f" {low} <= x{v} <= {high}" for v, (low, high) in enumerate(problem.bounds)),
    ]
    return "\n".join(
        [*lines, "Generals", *wrapped(" ".join(f"x{v}" for v in variables)), "End", ""]
    )


def to_mps(problem: Problem) -> str:
    """Fields stand in their fixed columns, so it reads as either fixed or free MPS."""

    def entry(kind: str, name: str, other: str, value: int) -> str:
        return f" {kind:<2} {name:<8}  {other:<8}  {value:>12}"

    rows, sides = [" N  obj"], []
    columns = defaultdict(
        list, {v: [("obj", problem.minimise.get(v, 0))] for v in range(len(problem.bounds))}
    )
    for index, (row, sense, side) in enumerate(_one_sided(problem)):
        rows.append(f" { {'=': 'E', '>=': 'G', '<=': 'L'}[sense] }  r{index}")
        sides.append(entry("", "rhs", f"r{index}", side))
        for variable, coefficient in row.terms.items():
            columns[variable].append((f"r{index}", coefficient))
    marker = "    marker    'MARKER'                 '{}'"
    lines = ["NAME          model", "ROWS", *rows, "COLUMNS", marker.format("INTORG")]
    lines += [entry("", f"x{v}", *term) for v, terms in columns.items() for term in terms]
    lines += [marker.format("INTEND"), "RHS", *sides, "BOUNDS"]
    for variable, (low, high) in enumerate(problem.bounds):
        lines += [
            entry("LO", "bound", f"x{variable}", low),
            entry("UP", "bound", f"x{variable}", high),
        ]
    return "\n".join([*lines, "ENDATA", ""])
