"""Degrees and fixed entries, against enumeration. A false "infeasible" is the worst fault."""

import json
from functools import cache
from itertools import product

import numpy as np
import pytest
import truth

import designer
from designer.feasibility.exact.given_degrees import find_protograph
from designer.models.checker import confirm, shortest_inevitable_cycle
from designer.models.encodings.irregular_cells import IrregularEncoding
from designer.models.errors import CheckFailed, InputError
from designer.models.irregular import IrregularParameters
from designer.models.irregular_counting import scarce_irregular_resource
from designer.models.lazy_constraints import solve_encoding
from designer.solvers.budget import Budget
from designer.solvers.problem import Settings, Status

WIFI = {
    "column_degrees": [12, 3, 3, 3, 12, 3, 3, 3, 12, 3, 3, 3, 3] + [2] * 11,
    "row_degrees": [7, 8, 7, 7, 7, 8, 7, 7, 8, 7, 8, 7],
}
DEGREES = [
    ((2, 2, 3, 3), (5, 5)), ((3, 1, 2, 2), (3, 2, 3)), ((2, 3, 2, 3), (4, 3, 3)),
    ((2, 2, 2, 2), (2, 2, 2, 2)), ((4, 2, 1, 2), (2, 3, 1, 3)), ((2, 1, 2, 2, 2), (3, 3, 3)),
    ((3, 3, 3), (2, 3, 2, 2)), ((4, 1, 1), (3, 3)), ((3, 2, 2, 3), (3, 2, 2, 3)),
]  # fmt: skip


def matrices_with(columns, rows):
    if not columns:
        yield np.zeros((len(rows), 0), int)
        return
    for first in product(*(range(min(room, columns[0]) + 1) for room in rows)):
        if sum(first) == columns[0]:
            for rest in matrices_with(columns[1:], np.subtract(rows, first)):
                yield np.column_stack([first, rest])


@cache
def girth_of(canonical):
    return truth.girth_bound(np.array(canonical), 20)


@cache
def every_matrix(columns, rows):
    return [(m, girth_of(truth.canonical(m))) for m in matrices_with(columns, rows)]


def answers(column_degrees, row_degrees, fixed, n2, girth, connected):
    given = np.array(fixed or [[None]], float)
    return [
        m
        for m, bound in every_matrix(column_degrees, row_degrees)
        if bound >= girth
        and n2 in (None, (m == 2).sum())
        and ((m == given) | np.isnan(given)).all()
        and (not connected or len(truth.components(m)) == 1)
    ]


def some_entries(matrix, rng):
    return np.where(rng.random(matrix.shape) < rng.choice([0.1, 0.3, 0.6]), matrix, None).tolist()


def questions(count, seed):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        columns, rows = DEGREES[rng.integers(len(DEGREES))]
        known = every_matrix(columns, rows)
        yield {
            "column_degrees": columns,
            "row_degrees": rows,
            "fixed": some_entries(known[rng.integers(len(known))][0], rng)
            if rng.random() < 0.5
            else None,
            "n2": [None, None, 0, 1, 2, 3][rng.integers(6)],
            "girth": int(rng.choice([6, 8, 10, 12, 12, 14, 14, 14, 16, 20])),
            "connected": bool(rng.random() < 0.3),
        }


@pytest.mark.parametrize(
    ("backend", "count"), [("auto", 200), ("cpsat", 40), ("sat", 10), ("ilp", 8)]
)
def test_verdicts_are_those_of_enumeration(backend, count):
    for question in questions(count, seed=count):
        right, result = answers(**question), designer.solve(**question, backend=backend, threads=1)
        assert result.status == ("feasible" if right else "infeasible"), question
        assert not right or any(np.array_equal(result.protograph.matrix, m) for m in right)


@pytest.mark.parametrize(("backend", "count"), [("cpsat", 250), ("sat", 15), ("ilp", 8)])
def test_the_ordered_model_needs_no_counts(backend, count):
    for question in questions(count, seed=count + 1):
        encoding = IrregularEncoding(IrregularParameters.checked(**question), Budget())
        outcome = solve_encoding(encoding, backend, Settings(relaxation=False))
        assert outcome.status == ("feasible" if answers(**question) else "infeasible"), question


def saturated(rng, girth):
    """A matrix with no empty line that has no room for another edge."""
    matrix = np.zeros(rng.integers(2, 8, 2), int)
    for cell in rng.permutation(np.repeat(np.arange(matrix.size), rng.integers(1, 4))):
        matrix.flat[cell] += 1
        if shortest_inevitable_cycle(matrix, below=girth):
            matrix.flat[cell] -= 1
    return matrix[matrix.any(axis=1)][:, matrix.any(axis=0)]


def test_no_count_refutes_a_protograph_that_exists():
    rng = np.random.default_rng(0)
    for girth in [6, 8, 10, 12, 14, 14, 14] * 20:
        m = saturated(rng, girth)
        for fixed, n2 in product((None, some_entries(m, rng)), (None, int((m == 2).sum()))):
            p = IrregularParameters.checked(
                column_degrees=m.sum(0), row_degrees=m.sum(1), fixed=fixed, n2=n2, girth=girth,
                connected=len(truth.components(m)) == 1,
            )  # fmt: skip
            assert scarce_irregular_resource(p) is None, m


def test_the_model_accepts_a_matrix_exactly_if_it_has_the_girth():
    rng = np.random.default_rng(1)
    for girth in [8, 10, 12, 14, 14] * 20:
        m = saturated(rng, girth)
        m.flat[rng.integers(m.size)] += rng.integers(2)
        p = IrregularParameters.checked(column_degrees=m.sum(0), row_degrees=m.sum(1), girth=girth)
        encoding = IrregularEncoding(p, Budget(), ordered=False)
        for cell, weights in encoding.cells.items():
            encoding.problem.exactly("pinned", {v: w for w, v in weights.items()}, int(m[cell]))
        outcome = solve_encoding(encoding, "cpsat", Settings(relaxation=False))
        assert (outcome.status is Status.FEASIBLE) == (truth.girth_bound(m, girth) == girth), m


def test_the_largest_n2_and_the_count_are_those_of_enumeration():
    for question in questions(25, seed=3):
        if right := answers(**question | {"n2": None}):
            most = max(int((m == 2).sum()) for m in right)
            result = designer.solve(**question | {"n2": "max"}, threads=1)
            assert result.protograph.n2 == most and result.details["n2_max"]["proved"]
    question = {"column_degrees": (2, 3, 2, 3), "row_degrees": (4, 3, 3), "n2": 1, "girth": 10}
    classes = {truth.canonical(m) for m in answers(**question, fixed=None, connected=False)}
    result = designer.solve(**question, count=100, threads=1)
    assert result.details["complete"] and len(result.details["protographs"]) == len(classes)


def test_wifi_allows_girth_12_and_not_14():
    assert (
        designer.solve(**WIFI, girth=12).protograph.matrix.sum(0).tolist() == WIFI["column_degrees"]
    )
    result = designer.solve(**WIFI, girth=14)
    assert result.method == "counting" and "meetings of its 2 heaviest columns" in result.reason


def test_joining_leaves_fixed_entries_alone():
    fixed = np.where(np.eye(6), 1, None).tolist()
    for seed in range(8):
        matrix = designer.solve(J=6, L=6, dv=2, fixed=fixed, seed=seed).protograph.matrix
        assert matrix.diagonal().all() and len(truth.components(matrix)) == 1


def test_the_checker_sees_moved_lines_and_changed_entries():
    p = IrregularParameters.checked(
        column_degrees="1,1,2", row_degrees="2,2", fixed=[[1, "?", "?"], ["?"] * 3]
    )
    confirm(designer.Protograph([[1, 0, 1], [0, 1, 1]]), p)
    for wrong in ([[0, 1, 1], [1, 0, 1]], [[1, 1, 0], [1, 0, 1]]):
        with pytest.raises(CheckFailed):
            confirm(designer.Protograph(wrong), p)


def test_find_protograph_varies_with_the_seed():
    fixed = np.full((12, 24), -1)
    fixed[:, -1] = [0] * 10 + [1, 1]
    common = {"fixed": fixed, "largest_entry": 1, "work": 1, "budget": Budget()}
    found = [find_protograph(*WIFI.values(), girth=8, seed=seed, **common) for seed in range(4)]
    assert len({m.tobytes() for m in found}) == 4
    assert all(m.max() == 1 and (m[:, -1] == fixed[:, -1]).all() for m in found)
    assert find_protograph([3], [3], girth=8, seed=0, work=1, budget=Budget()) is None


def test_the_command_reads_fixed_entries_and_exports(design, tmp_path):
    (tmp_path / "f.txt").write_text("# parity part\n? ? 2 ?\n? ? 1 ?\n")
    words = "solve --column-degrees 2,2,3,3 --row-degrees 5,5 --fixed f.txt --girth 8"
    result = json.loads(design(f"{words} --json").out)
    assert [row[2] for row in result["protograph"]] == [2, 1]
    assert designer.solve(**result["parameters"]).status == "feasible"
    assert design(f"{words} --export m.cnf").status == 0
    assert "entry (0, 2) is 2" in (tmp_path / "m.cnf").read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--column-degrees 2,2,3 --row-degrees 4,4", "add up to 7, but the row degrees to 8"),
        ("--column-degrees 2,2", "both"),
        ("--column-degrees 2,x --row-degrees 4", "degree of column 1"),
        ("--column-degrees 2,,2 --row-degrees 4", "degree of column 1"),
        ("--column-degrees 2,2 --row-degrees 4,0", "degree of row 1"),
        ("--column-degrees 2,2 --row-degrees 2,2 --J 3", "J = 3 doesn't fit"),
        ("--column-degrees 2,2 --row-degrees 2,2 --symmetry 2", "symmetry is for regular"),
        ("--column-degrees 2,2 --row-degrees 2,2 --backend anneal", "anneal back end is for"),
        ("--column-degrees 2 --row-degrees 2 --export m.lp --encoding columns", "is for regular"),
        ("--L 4", "give J, dv"),
    ],
)
def test_bad_arguments_exit_2(design, words, message):
    done = design(f"solve {words}")
    assert done.status == 2 and message in done.err


@pytest.mark.parametrize(
    "fixed", [[[1, "x"], [0, 0]], [[1], [1, 1]], [[-1, 1], [1, 1]], [[1, 1]], 3]
)
def test_bad_fixed_entries_are_refused(fixed):
    with pytest.raises(InputError):
        designer.solve(J=2, L=2, dv=2, fixed=fixed)
