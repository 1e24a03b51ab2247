"""Check a solver's proof that a formula in DIMACS has no solution.

The proof is text DRAT: clauses to add, and after a "d" clauses to delete. Only reverse unit
propagation (RUP) is accepted as the reason for a clause: with all its literals false, unit
propagation must reach a conflict. Every clause added then follows from the formula, whatever was
deleted on the way, so the empty clause shows that the formula has no solution.

DRAT's other reason, RAT, is refused. It admits clauses that don't follow from the formula, and is
sound only if deletions are tracked exactly. dratify 0.1.10 keeps a literal true after deleting the
clause that forced it, and then admits the opposite literal by RAT, which "refutes" any formula.
CaDiCaL, as solvers/sat.py runs it, needs no RAT step.
"""


def fault_in_proof(formula: str, proof: str) -> str | None:
    import dratify

    try:
        # By default dratify hands over to any native checker that happens to be installed.
        result = dratify.check_proof(
            dratify.parse_dimacs(formula), proof, check_rat=False, engine="python"
        )
    except ValueError as error:
        return f"its proof is not DRAT: {error}"
    if result.ok and result.reached_empty:
        return None
    if result.failed_step > 0:
        return f"step {result.failed_step} of its proof does not follow by unit propagation"
    return "its proof does not refute the formula"
