"""Version 1 of the formula that says: this protograph has a lift of this girth at this z.

Saved proofs are tied to these exact clauses, so they must never change. Nothing here is shared with
the searches in `lifting/`. Three steps lose no lift up to a change that keeps the girth:

1. Rotating the copies of each node makes the shifts of a spanning forest zero.
2. Multiplying every shift by a unit mod z makes the first free one zero or a divisor of z.
3. Exchanging two equal columns, other than that of the first free shift, puts their first free
   shifts in order, if each hangs from the forest by its first edge alone.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise, product

from ..models.protograph import Protograph
from ..solvers.budget import Budget
from ..solvers.problem import Problem

VERSION = 1
MAX_CLAUSES = 2_000_000
_MOST_STEPS_OF_WALKS = 3_000_000

Form = tuple[tuple[int, int], ...]  # edges, each with its coefficient
Node = int  # row j is j, and column l is ~l


class TooLarge(Exception):
    """The formula would be past its limit."""


def _ends(protograph: Protograph) -> list[tuple[Node, Node]]:
    rows, columns = protograph.edges()
    return [(row, ~column) for row, column in zip(rows.tolist(), columns.tolist(), strict=True)]


def _edges_at(ends: list[tuple[Node, Node]]) -> dict[Node, list[tuple[int, Node]]]:
    """Each with the node at its other end."""
    at = defaultdict(list)
    for edge, (row, column) in enumerate(ends):
        at[row].append((edge, column))
        at[column].append((edge, row))
    return at


def copies_needed(protograph: Protograph, girth: int, budget: Budget) -> int:
    """Within girth/2 - 1 steps of an edge the lift is a tree, so those nodes all differ."""
    ends, most = _ends(protograph), 1
    at = _edges_at(ends)
    for first, (row, column) in enumerate(ends):
        budget.check()
        copies, front = Counter[Node](), Counter([(row, first), (column, first)])
        for _ in range(girth // 2):
            further = Counter[tuple[Node, int]]()
            for (node, came_by), walks in front.items():
                copies[node] += walks
                further.update({(end, edge): walks for edge, end in at[node] if edge != came_by})
            front = further
        most = max(most, *copies.values())
    return most


def _closed_walks(ends: list[tuple[Node, Node]], girth: int, budget: Budget) -> Iterator[list[int]]:
    """Those shorter than the girth that never turn back, each from a row along its least edge."""
    at, steps = _edges_at(ends), 0
    for first, (start, column) in enumerate(ends):
        pending = [([first], column)]
        while pending:
            walk, node = pending.pop()
            if (steps := steps + 1) > _MOST_STEPS_OF_WALKS:
                raise TooLarge
            budget.check()
            if node == start and walk[-1] != first:
                yield walk
            if len(walk) < girth - 2:
                onward = ((e, end) for e, end in at[node] if e != walk[-1] and e >= first)
                pending += [([*walk, edge], end) for edge, end in onward]


def _forms(protograph: Protograph, free: list[int], girth: int, budget: Budget) -> list[Form]:
    """The sums that must not be zero mod z. Of a sum and its negative, one is listed."""
    forms, is_free = set(), set(free)
    for walk in _closed_walks(_ends(protograph), girth, budget):
        net = Counter(walk[::2])
        net.subtract(walk[1::2])
        terms = sorted((edge, times) for edge, times in net.items() if times and edge in is_free)
        sign = -1 if terms and terms[0][1] < 0 else 1
        forms.add(tuple((edge, sign * times) for edge, times in terms))
    return sorted(forms)


def _edges_off_a_forest(ends: list[tuple[Node, Node]]) -> list[int]:
    from networkx.utils import UnionFind  # which is slow to load

    trees, free = UnionFind(), []
    for edge, (row, column) in enumerate(ends):
        if trees[row] == trees[column]:
            free.append(edge)
        trees.union(row, column)
    return free


def _ordered_pairs(protograph: Protograph, free: list[int]) -> Iterator[tuple[int, int]]:
    """Edges of step 3, of which the first has no larger a shift than the second."""
    columns, alike = protograph.edges()[1].tolist(), defaultdict(list)
    for column in range(protograph.L):
        edges = [edge for edge, own in enumerate(columns) if own == column]
        hangs_by_one = len(edges) > 1 and all(edge in free for edge in edges[1:])
        if hangs_by_one and free[0] not in edges:
            alike[tuple(protograph.matrix[:, column])].append(edges[1])
    for edges in alike.values():
        yield from pairwise(edges)


def lift_formula(
    protograph: Protograph, girth: int, z: int, budget: Budget, most_clauses: int = MAX_CLAUSES
) -> Problem:
    """It has a Boolean for each value of each free shift, and of each beginning of a sum."""
    free, problem = _edges_off_a_forest(_ends(protograph)), Problem()
    forms = _forms(protograph, free, girth, budget)
    beginnings = {form[:size] for form in forms for size in range(1, len(form))}
    if (len(beginnings) + len(free)) * z * z > most_clauses:
        raise TooLarge
    shift = {edge: [problem.boolean() for _ in range(z)] for edge in free}
    for values in shift.values():
        problem.clause("a shift has a value", values)
        for one, other in combinations(values, 2):
            problem.clause("and only one", [-one, -other])
    for value in range(1, z) if free else ():
        if z % value:
            problem.clause("the first shift divides z", [-shift[free[0]][value]])
    for lesser, greater in _ordered_pairs(protograph, free):
        for low, high in combinations(range(z), 2):
            problem.clause(
                "equal columns are in order", [-shift[lesser][high], -shift[greater][low]]
            )
    always = problem.boolean()
    problem.clause("the empty sum is zero", [always])
    sums: dict[Form, dict[int, int]] = {(): {0: always}}
    for form in sorted(beginnings):
        budget.check()
        sums[form] = {value: problem.boolean() for value in range(z)}
        edge, times = form[-1]
        for (before, held), value in product(sums[form[:-1]].items(), range(z)):
            total = sums[form][(before + times * value) % z]
            problem.clause("a sum grows by a term", [-held, -shift[edge][value], total])
    for form in forms:
        if not form:
            problem.clause("no walk closes", [-always])
            continue
        edge, times = form[-1]
        for value in range(z):
            if held := sums[form[:-1]].get(-times * value % z, 0):
                problem.clause("no walk closes", [-held, -shift[edge][value]])
    return problem
