"""Slow, plain answers that share no code with the product."""

import time
from collections import Counter
from itertools import combinations, combinations_with_replacement, permutations
from math import inf, prod
from pathlib import Path

import networkx as nx
import numpy as np
from hypothesis import strategies as st

ROOT = Path(__file__).parents[1]
DATA = ROOT / "benchmarks" / "data"


def protograph(name):
    return np.loadtxt(DATA / f"{name}.txt", dtype=int)


def atlas():
    rows = [line.split() for line in (DATA / "atlas.tsv").read_text().splitlines()[1:]]
    names = ("J", "L", "dv", "dc", "n2", "girth")
    return [(dict(zip(names, map(int, row[:6]), strict=True)), row[6]) for row in rows]


def girth_bound(matrix, below=inf):
    """The girth of the universal abelian cover, by exact edge counts, capped at `below`."""
    edges = [(j, ~l) for (j, l), count in np.ndenumerate(matrix) for _ in range(count)]
    at = {
        node: [e for e, ends in enumerate(edges) if node in ends] for ends in edges for node in ends
    }
    fronts = [[(root, None, (0,) * len(edges))] for root in at]
    for half in range(1, 2 * len(edges) + 1):
        if 2 * half >= below:
            break
        for index, front in enumerate(fronts):
            fronts[index] = [
                (
                    sum(edges[e]) - node,
                    e,
                    (*net[:e], net[e] + (1 if node >= 0 else -1), *net[e + 1 :]),
                )
                for node, last, net in front
                for e in at[node]
                if e != last
            ]
            if len({net for _, _, net in fronts[index]}) < len(fronts[index]):
                return 2 * half
    return below


def girth_bound_by_pairs(protograph):
    """The shortest inevitable cycle, capped at 14, from the entries of two lines at a time."""
    if max(map(max, protograph)) >= 3:
        return 6
    bound = 14
    for lines in (protograph, list(zip(*protograph, strict=True))):
        if any(line.count(2) >= 2 for line in lines):
            return 8
        for one, other in combinations(lines, 2):
            shared = [(a, b) for a, b in zip(one, other, strict=True) if a and b]
            doubled = any(2 in pair for pair in shared)
            if len(shared) >= 2 and doubled:
                bound = min(bound, 10)
            elif (
                len(shared) >= 3
                or (len(shared) == 2 and (2 in one or 2 in other))
                or (doubled and 2 in one and 2 in other)
            ):
                bound = min(bound, 12)
    return bound


def regular_matrices(J, L, dv, largest):
    """Every J×L matrix with equal row sums and column sums dv, up to the order of its columns."""
    shapes = [np.bincount(c, minlength=J) for c in combinations_with_replacement(range(J), dv)]
    shapes = [shape for shape in shapes if shape.max() <= largest]

    def extend(columns, first, room):
        if len(columns) == L:
            yield np.array(columns).T
            return
        for index in range(first, len(shapes)):
            if (shapes[index] <= room).all():
                yield from extend([*columns, shapes[index]], index, room - shapes[index])

    return extend([], 0, np.full(J, L * dv // J))


def canonical(matrix):
    return min(
        tuple(sorted(map(tuple, matrix[list(p)].T))) for p in permutations(range(len(matrix)))
    )


def dense(code):
    z = code.z
    blocks = [
        [
            sum((np.roll(np.eye(z, dtype=int), s, axis=1) for s in cell), np.zeros((z, z), int))
            for cell in row
        ]
        for row in code.shifts
    ]
    return np.block(blocks)


def tanner_graph(matrix):
    return nx.Graph((int(j), ~int(l)) for j, l in zip(*matrix.nonzero(), strict=True))


def girth(code):
    """networkx on a small code; on a large one, its distances from one copy of each check."""
    z = code.z
    graph = nx.Graph(
        (j * z + i, ~(l * z + (i + s) % z))
        for j, row in enumerate(code.shifts)
        for l, cell in enumerate(row)
        for s in cell
        for i in range(z)
    )
    if len(graph) < 600:
        return nx.girth(graph)
    best = inf
    for root in range(0, code.m, z):
        parents, depth = nx.predecessor(
            graph, root, cutoff=None if best == inf else best // 2, return_seen=True
        )
        best = min([best, *(2 * depth[node] for node in parents if len(parents[node]) > 1)])
    return best


def cycle_counts(matrix, longest):
    return Counter(map(len, nx.simple_cycles(tanner_graph(matrix), length_bound=longest)))


def rank(matrix):
    basis = []
    for row in matrix.tolist():
        vector = int("".join(map(str, row)), 2)
        for known in basis:
            vector = min(vector, vector ^ known)
        basis += [vector] * bool(vector)
    return len(basis)


def permanent(matrix):
    return sum(
        prod(matrix[i, l] for i, l in enumerate(p)) for p in permutations(range(len(matrix)))
    )


def components(matrix):
    graph = tanner_graph(matrix)
    graph.add_nodes_from([*range(len(matrix)), *(~l for l in range(matrix.shape[1]))])
    return [
        (sorted(v for v in part if v >= 0), sorted(~v for v in part if v < 0))
        for part in nx.connected_components(graph)
    ]


def distance_bound(matrix, punctured=()):
    sums = [
        sum(permanent(matrix[rows][:, [l for l in S if l != i]]) for i in S if i not in punctured)
        for rows, columns in components(matrix)
        for S in combinations(columns, len(rows) + 1)
    ]
    return min(filter(None, sums), default=None)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the awaited state never came"
        time.sleep(0.02)


@st.composite
def matrices(draw, rows=4, columns=5, entries=(0, 0, 0, 1, 1, 1, 2)):
    J, L = draw(st.integers(1, rows)), draw(st.integers(1, columns))
    return np.array(
        draw(st.lists(st.sampled_from(entries), min_size=J * L, max_size=J * L))
    ).reshape(J, L)


@st.composite
def codes(draw, sizes=range(1, 9), **shape):
    from designer import Code

    matrix, z = draw(matrices(**shape)), draw(st.sampled_from(list(sizes)))
    rng = np.random.default_rng(draw(st.integers(0, 1000)))
    return Code.from_shifts([[rng.permutation(z)[:n].tolist() for n in row] for row in matrix], z)


def assert_is_answer(result):
    matrix, p = np.asarray(result.protograph), result.parameters
    assert matrix.shape == (p["J"], p["L"]) and (matrix == 2).sum() == p["n2"]
    assert set(matrix.sum(0)) == {p["dv"]} and set(matrix.sum(1)) == {p["dc"]}
    assert girth_bound(matrix, p["girth"]) == p["girth"]


def random_problem(rng):
    from designer.solvers.problem import Problem

    problem = Problem()
    booleans = [problem.boolean() for _ in range(4)]
    variables = [*booleans, problem.integer(-2, 3), problem.integer(2, 2), problem.integer(1, 2)]
    for _ in range(3):
        problem.clause("c", (rng.choice(booleans, 2) * rng.choice([-1, 1], 2)).tolist())
        terms = dict(zip(variables, rng.integers(-2, 4, 7).tolist(), strict=True))
        low = int(rng.integers(-4, 9))
        problem.between("l", terms, low if rng.random() < 0.6 else None, low + int(rng.integers(3)))
    return problem


def tanners_code():
    from designer import Code

    return Code.from_shifts([[[5**i * 2**j % 31] for j in range(5)] for i in range(3)], 31)


def codewords(matrix):
    """Every word but zero, from a basis found by elimination on the columns."""
    n, basis, reduced = matrix.shape[1], [], {}
    for l in range(n):
        column, word = int("".join(map(str, matrix[:, l])), 2), 1 << l
        while column.bit_length() in reduced:
            known, source = reduced[column.bit_length()]
            column, word = column ^ known, word ^ source
        if column:
            reduced[column.bit_length()] = column, word
        else:
            basis.append([word >> bit & 1 for bit in range(n)])
    messages = np.arange(1, 2 ** len(basis))[:, None] >> np.arange(len(basis)) & 1
    return messages @ np.array(basis, int).reshape(-1, n) % 2
