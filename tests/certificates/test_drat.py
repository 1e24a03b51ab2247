from itertools import combinations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from designer.certificates.drat import fault_in_proof
from designer.solvers.backends import solve_problem
from designer.solvers.budget import Budget
from designer.solvers.cnf import Cnf
from designer.solvers.problem import Problem, Settings

VARIABLES, FRESH = 4, 3


def literals(first, last):
    return st.sampled_from([sign * v for v in range(first, last + 1) for sign in (1, -1)])


def line(clause, deletion=False):
    return " ".join(map(str, [*(["d"] if deletion else []), *clause, 0])) + "\n"


@st.composite
def satisfiable_formulas(draw):
    """Each clause gets a literal of one chosen solution. Literals may repeat."""
    solution = [v if draw(st.booleans()) else -v for v in range(1, VARIABLES + 1)]
    clause = st.tuples(st.lists(literals(1, VARIABLES), max_size=2), st.sampled_from(solution))
    return [[*others, true] for others, true in draw(st.lists(clause, max_size=8))]


@st.composite
def steps(draw, formula):
    """Lemmas and deletions, and runs that force a literal, delete its reason and then deny it."""
    anything, fresh = literals(1, VARIABLES + FRESH), literals(VARIABLES + 1, VARIABLES + FRESH)
    clauses, lines = list(formula), []
    for move in draw(st.lists(st.sampled_from(["trap", "add", "delete"]), max_size=5)):
        if move == "add":
            clauses.append(draw(st.lists(anything, min_size=1, max_size=3)))
            lines.append(line(clauses[-1]))
        elif move == "delete" and clauses:
            lines.append(line(draw(st.sampled_from(clauses)), deletion=True))
        elif move == "trap":
            cause, effect = draw(fresh | anything), draw(fresh | anything)
            reason = [effect, -cause]
            lines += [line([cause]), line(reason), line(reason, deletion=True), line([-effect])]
    return lines


@settings(max_examples=300)
@given(st.data())
def test_no_proof_of_a_satisfiable_formula_passes(data):
    formula = data.draw(satisfiable_formulas())
    dimacs = f"p cnf {VARIABLES} {len(formula)}\n" + "".join(map(line, formula))
    lines = data.draw(steps(formula))
    # One bad step ends a check, so try to conclude after every step.
    for end in range(len(lines) + 1):
        assert fault_in_proof(dimacs, "".join(lines[:end]) + "0\n") is not None


def pigeons(holes):
    problem = Problem()
    sits = [[problem.boolean() for _ in range(holes)] for _ in range(holes + 1)]
    for pigeon in sits:
        problem.clause("somewhere", pigeon)
    for (one, other), hole in product(combinations(sits, 2), range(holes)):
        problem.clause("alone", [-one[hole], -other[hole]])
    return problem


def test_cadicals_proofs_pass_for_the_unpermuted_formula_with_any_seed():
    problem, proofs = pigeons(6), set()
    for seed in range(3):
        proof = solve_problem(problem, "sat", Budget(), Settings(seed, proof=True)).proof
        assert "\nd " in proof and fault_in_proof(Cnf(problem).to_dimacs(), proof) is None
        proofs.add(proof)
    assert len(proofs) == 3


@pytest.mark.parametrize("proof", ["", "0\n", "1 2\n", "x 0\n", "99999999999 0\n0\n"])
def test_a_true_claim_still_needs_its_proof(proof):
    assert fault_in_proof(Cnf(pigeons(3)).to_dimacs(), proof) is not None
