import re
from itertools import combinations, permutations, product
from math import comb

import numpy as np
import pytest
import truth

import designer
from designer.feasibility.exhaustive.plans import patterns_below
from designer.feasibility.exhaustive.search import OrderedSearch
from designer.feasibility.explaining.arguments import counting_argument
from designer.models.checker import confirm_without
from designer.models.parameters import Parameters
from designer.solvers.budget import Budget


def value_of(formula, sizes):
    python = formula.translate(str.maketrans({"−": "-", "·": "*", "⌊": "(", "⌋": ")", "/": "//"}))
    return eval(python, {"C": comb, **sizes})


def holds(matrix, shape):
    """By every choice of rows and columns, of the pattern or its transpose."""
    return any(
        (matrix[np.ix_(rows, columns)] >= own).all()
        for own in (shape, shape.T)
        for rows in permutations(range(len(matrix)), len(own))
        for columns in permutations(range(matrix.shape[1]), own.shape[1])
    )


def test_the_arithmetic_that_is_shown_is_right():
    shown = set()
    for J, dv, dc, girth in product((4, 9, 12, 16), (3, 4), (4, 6, 9), range(8, 22, 2)):
        for n2 in {0, 1, 2, J - 2, J, J + 1} if J * dc % dv == 0 else ():
            sizes = {"J": J, "L": J * dc // dv, "dv": dv, "dc": dc, "n2": n2}
            lines = counting_argument(Parameters(**sizes, girth=girth), Budget())
            if lines and lines[0].startswith("Count"):
                needed, available = (
                    {value_of(side, sizes) for side in line.removeprefix(start)[:-1].split(" = ")}
                    for line, start in zip(lines[1:], ("Needed: ", "There are only "), strict=True)
                )
                assert len(needed) == len(available) == 1 and min(needed) > min(available)
                shown.add(lines[0])
    assert len(shown) > 10


def test_an_argument_refutes_only_what_the_atlas_does():
    argued = 0
    for size, verdict in truth.atlas()[::3]:
        lines = counting_argument(Parameters(**size), Budget())
        assert lines is None or verdict == "infeasible"
        argued += lines is not None
    assert argued > 30


def test_the_stated_inequalities_have_no_solution():
    result = designer.solve(J=12, L=28, dv=3, n2=10, explain=True, time_limit=20)
    (argument,) = result.explanation["arguments"]
    stated = [re.match(r"\(\d\) (.*?) ([=≤]) .* = (\d+), the", line) for line in argument["lines"]]
    stated = [found.groups() for found in stated if found]
    assert len(stated) >= 3 and "45" in stated[2]
    for counts in product(range(19), repeat=3):
        names = {"t0": 0} | {f"t{k}": count for k, count in enumerate(counts, 1)}
        sides = ((value_of(left, names), sign, int(right)) for left, sign, right in stated)
        assert not all(a == b if sign == "=" else a <= b for a, sign, b in sides)
    nearest = {own["change"]: own for own in result.explanation["nearest_feasible"]}
    largest = max(
        size["n2"] for size, verdict in truth.atlas()
        if (size["J"], size["L"], verdict) == (12, 28, "feasible")
    )  # fmt: skip
    assert nearest["another n2"]["parameters"]["n2"] == largest
    for own in nearest.values():
        girth = own["parameters"]["girth"]
        assert truth.girth_bound(np.array(own["protograph"]), girth) == girth


@pytest.mark.parametrize(("J", "L", "dv"), [(4, 4, 3), (4, 6, 2)])
def test_any_set_of_patterns_is_searched_exactly(J, L, dv):
    classes = {truth.canonical(m): m for m in truth.regular_matrices(J, L, dv, dv)}
    every = patterns_below(20)
    inside = {form: {p for p in every if holds(m, p.to_matrix())} for form, m in classes.items()}
    for barred in [*combinations(every, 1), *(every[:i] + every[i + 1 : 8] for i in range(8))]:
        found = {
            truth.canonical(matrix)
            for n2 in range(7)
            for matrix in OrderedSearch(Parameters(J, L, dv, L * dv // J, n2), barred).matrices(
                Budget()
            )
        }
        assert found == {form for form in classes if not inside[form] & set(barred)}


def test_a_conflict_is_least_and_each_rule_has_its_witness():
    size = {"J": 5, "L": 5, "dv": 3, "n2": 3, "girth": 12}
    result = designer.solve(**size, explain=True)
    conflict = result.explanation["conflict"]
    shapes = [np.array(rule["matrix"]) for rule in conflict["rules"]]
    assert conflict["least"] and shapes
    for matrix in truth.regular_matrices(5, 5, 3, 3):
        assert (matrix == 2).sum() != 3 or any(holds(matrix, shape) for shape in shapes)
    for place, rule in enumerate(conflict["rules"]):
        found = [holds(np.array(rule["feasible_without"]), shape) for shape in shapes]
        assert found == [other == place for other in range(len(shapes))]


def test_the_check_of_a_witness_can_fail():
    square, (theta,) = designer.Protograph([[2, 1], [1, 2]]), designer.patterns(10)
    confirm_without(square, Parameters(2, 2, 3, 3, 2), designer.patterns(8))
    with pytest.raises(designer.CheckFailed, match="holds it"):
        confirm_without(square, Parameters(2, 2, 3, 3, 2), [theta])


@pytest.mark.parametrize(("words", "said"), [
    ("--J 6 --dc 7 --dv 3", "why not n2 = 6"),
    ("--column-degrees 3,3,3 --row-degrees 3,3,3 --n2 0", "By T(2,2,2)"),
    ("--J 5 --L 10 --dv 3 --n2 5 --girth 12", "every such protograph holds one of"),
])  # fmt: skip
def test_it_is_printed(design, words, said):
    run = design(f"solve {words} --explain")
    assert run.status == 1 and said in run.out and "feasible with" in run.out
