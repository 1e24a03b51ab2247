"""The count for girth 16: how many plain rows have each profile and number of 4-cycles.

A row's *neighbours* are the different rows that it meets. A plain row saves one for each 4-cycle
through it, and those use separate edges. A doubled row, and a plain row of its doubled column,
have no common neighbour outside that column. Certificates depend on the order of constraints.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from math import comb

from designer.solvers.problem import Problem

from .counting import CountingSystem
from .parameters import Parameters
from .row_counting import MAX_DV, MAX_PROFILES, plain_profiles


@dataclass(frozen=True)
class PlainRow:
    """`columns` counts its plain columns by type. `doubled` and `plain` count its neighbours."""

    columns: dict[int, int]
    doubled_columns: int
    four_cycles: int
    doubled: int
    plain: int


def neighbour_counting_problem(parameters: Parameters) -> Problem | None:
    """None where it doesn't apply or is too large."""
    system = CountingSystem(parameters)
    p, problem, types = parameters, system.problem, system.columns_of_type
    if p.girth < 16 or not types or not 3 <= p.dv <= MAX_DV:
        return None
    kinds = list(islice(_plain_rows(p, list(types)), MAX_PROFILES + 1))
    if len(kinds) > MAX_PROFILES:
        return None
    rows = {problem.integer(0, p.plain_rows): kind for kind in kinds}

    def over_rows(amount: Callable[[PlainRow], int]) -> dict[int, int]:
        return {variable: amount(row) for variable, row in rows.items()}

    singles = p.dv - 2  # the plain rows of a doubled column
    problem.exactly("plain rows", over_rows(lambda row: 1), p.plain_rows)
    problem.exactly("edges in block F", over_rows(lambda row: row.doubled_columns), p.n2 * singles)
    for k, variable in types.items():
        edges = {v: row.columns.get(k, 0) for v, row in rows.items()}
        problem.exactly("edges of a column type", {**edges, variable: -(p.dv - k)}, 0)

    four_cycles = problem.integer(0, comb(p.plain_rows, 2))
    problem.exactly(
        "a 4-cycle has two rows", {**over_rows(lambda row: row.four_cycles), four_cycles: -2}, 0
    )
    problem.at_most(
        "a 4-cycle has two columns",
        {**system.over_columns(lambda k: -((p.dv - k) // 2)), four_cycles: 2},
        0,
    )

    # Summed over each doubled row and each plain row of its column: the neighbours of the first,
    # through plain columns, are among the rows that the second does not meet.
    unmet_doubled = over_rows(lambda row: -row.doubled_columns * (p.n2 - row.doubled))
    unmet_plain = over_rows(lambda row: -row.doubled_columns * (p.plain_rows - 1 - row.plain))
    met_doubled = system.over_columns(lambda k: singles * k * (k - 1))
    met_plain = system.over_columns(lambda k: singles * k * (p.dv - k))
    problem.at_most("doubled neighbours of a doubled row", met_doubled | unmet_doubled, 0)
    problem.at_most("plain neighbours of a doubled row", met_plain | unmet_plain, 0)
    return problem


def _plain_rows(p: Parameters, types: list[int]) -> Iterator[PlainRow]:
    for profile in plain_profiles(p, types):
        columns, f = profile.columns, profile.doubled_columns
        doubled = f + sum(count * k for k, count in columns.items())
        meetings = f * (p.dv - 3) + sum(count * (p.dv - k - 1) for k, count in columns.items())
        with_a_plain_row = sum(count for k, count in columns.items() if k <= p.dv - 2)
        for four_cycles in range(with_a_plain_row // 2 + 1):
            plain = meetings - four_cycles
            unmet = p.J - 1 - doubled - plain
            if plain < p.plain_rows and (f == 0 or unmet >= (p.dc - 2) * (p.dv - 1)):
                yield PlainRow(columns, f, four_cycles, doubled, plain)
