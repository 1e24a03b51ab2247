import re
from functools import cache
from itertools import combinations, combinations_with_replacement, permutations, product
from math import comb

import numpy as np
import pytest
import truth

import designer
from designer.feasibility.exhaustive.plans import patterns_below
from designer.feasibility.exhaustive.search import OrderedSearch
from designer.feasibility.explaining import neighbours
from designer.feasibility.explaining.arguments import counting_argument
from designer.formats.report import result_text
from designer.models.checker import confirm_without
from designer.models.parameters import Parameters
from designer.solvers.budget import Budget
from designer.solvers.problem import Status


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


@cache
def arguments():
    found = []
    for J, dv, dc, girth in product((4, 9, 12, 16), (3, 4, 5), (4, 6, 9), range(8, 22, 2)):
        for n2 in {0, 1, 2, J // 2, J - 3, J - 2, J, J + 1} if J * dc % dv == 0 else ():
            sizes = {"J": J, "L": J * dc // dv, "dv": dv, "dc": dc, "n2": n2}
            if argument := counting_argument(Parameters(**sizes, girth=girth), Budget()):
                found.append((sizes, argument))
    sizes = {"J": 9, "L": 9, "dv": 4, "dc": 4, "n2": 5}  # which takes two counts together
    return [*found, (sizes, counting_argument(Parameters(**sizes), Budget()))]


def test_the_arithmetic_that_is_shown_is_right():
    shown = set()
    for sizes, (lines, _) in arguments():
        for chain in re.findall(
            r"(?:needs|has|makes|use) ([^.]*? = \d+)(?:\.|, and)", " ".join(lines[1:])
        ):
            assert len({value_of(side, sizes) for side in chain.split(" = ")}) == 1
            shown.add(chain.split(" = ")[0])
        if numbers := re.match(r".*(?:would need|must meet) .*?(\d+)\b.* only (\d+)\.$", lines[0]):
            assert int(numbers[1]) > int(numbers[2])
    assert len(shown) > 10


def test_every_word_is_defined_and_every_numbered_line_is_used():
    for _, (lines, words) in arguments():
        text, defined = " ".join(lines), " ".join(words)
        for word in ("doubled", "plain", "line", "meet", *re.findall(r"[TD]\([\d,;]+\)", text)):
            assert word in defined or not re.search(rf"\b{re.escape(word)}", text)
        assert all(text.count(label) > 1 for label in re.findall(r"(?m)^\(\d\)", "\n".join(lines)))
        assert all(line.endswith(".") for line in lines)


def test_the_shortest_reason_comes_first(design):
    run = design("solve --J 16 --dc 8 --dv 4 --n2 3 --explain --time-limit 3")
    reason = "# A row with a double edge must meet 20 other rows, and there are only 15."
    assert run.status == 1 and run.out.splitlines()[1] == reason


def test_a_search_for_nearby_sets_that_was_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(neighbours, "quick_answer", lambda *_: (Status.UNKNOWN, None))
    result = designer.solve(J=16, dc=8, dv=4, n2=3, explain=True)
    assert "another n2" in result.explanation["cut_short"] and not result.explanation["finished"]
    assert "cut short" in result_text(result) and "no single change" not in result_text(result)


def test_an_argument_refutes_only_what_the_atlas_does():
    argued = 0
    for size, verdict in truth.atlas():
        lines = counting_argument(Parameters(**size), Budget())
        assert lines is None or verdict == "infeasible"
        argued += lines is not None
    assert argued > 30


def test_the_stated_inequalities_have_no_solution():
    checked = 0
    for sizes, (lines, _) in arguments():
        stated = [re.match(r"\(\d\) (.*?) ([=≤]) .* = (-?\d+), the", line) for line in lines]
        if stated := [found.groups() for found in stated if found]:
            names, checked = sorted(set(re.findall(r"t\d", lines[1]))), checked + 1
            for mix in combinations_with_replacement(names, sizes["L"] - sizes["n2"]):
                counts = {name: mix.count(name) for name in names}
                sides = ((value_of(left, counts), sign, int(right)) for left, sign, right in stated)
                assert not all(a == b if sign == "=" else a <= b for a, sign, b in sides)
    assert checked


def test_the_cheapest_mix_and_the_nearest_sets():
    result = designer.solve(J=12, L=28, dv=3, n2=10, explain=True, time_limit=20)
    mixes = combinations_with_replacement((1, 2, 3), 18)
    least = min(sum(comb(k, 2) for k in mix) for mix in mixes if sum(mix) == 50)
    assert result.reason.startswith(
        f"There are too few pairs of doubled rows: it would need at least {least},"
    )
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
    ("--J 6 --dc 7 --dv 3", "why not n2 = 1 to 6"),
    ("--column-degrees 3,3,3 --row-degrees 3,3,3 --n2 0", "By T(2,2,2)"),
    ("--J 5 --L 10 --dv 3 --n2 5 --girth 12", "every such protograph holds one of"),
])  # fmt: skip
def test_it_is_printed(design, words, said):
    run = design(f"solve {words} --explain")
    assert run.status == 1 and said in run.out and "feasible with" in run.out
