"""The two independent roads by which a claim is recomputed: a solver and a construction.

The solver's constraints come from the list of patterns. They place double edges on a diagonal, so
they assume n2 ≤ J and can't be used to check that bound; n2_bound.py does without them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ..constructions.construct import checked_construction
from ..feasibility.decide import Decision, decide
from ..models.parameters import Parameters
from ..models.protograph import Protograph
from ..running.run import Run
from ..solvers.problem import Status
from .report import Row


@dataclass
class Bench:
    """Its solver knows only the constraints: Theorems 2 to 4 and constructions don't reach it."""

    run: Run
    max_J: int
    _solved: dict[Parameters, tuple[Status, str, Protograph | None]] = field(default_factory=dict)

    def solve(self, parameters: Parameters) -> tuple[Status, str, Protograph | None]:
        if parameters not in self._solved:
            decision = Decision(parameters, [parameters.n2])
            decide(decision, "auto", None, self.run)
            finding = decision.findings.get(parameters.n2)
            verdict = (finding.status, finding.method) if finding else (Status.UNKNOWN, "auto")
            self._solved[parameters] = (*verdict, decision.found)
        return self._solved[parameters]

    def existence(self, parameters: Parameters) -> Row:
        """A size that the paper says exists, and builds."""
        p = parameters
        status, method, _ = self.solve(p)
        built = checked_construction(p)
        agrees = (
            None if status is Status.UNKNOWN else status is Status.FEASIBLE and built is not None
        )
        case = f"{p.J}×{p.L}, dv {p.dv}, dc {p.dc}, n2 {p.n2}"
        return Row(case, "exists", f"{status} ({method})", built[0] if built else "none", agrees)

    def absence(self, case: str, sizes: Iterable[Parameters]) -> Iterator[Row]:
        """Sizes that the paper rules out, in one row. With no sizes there is nothing to report."""
        verdicts = {p: self.solve(p) for p in sizes}
        if not verdicts:
            return
        built = [found[0] for p in verdicts if (found := checked_construction(p))]
        for wanted, agrees in ((Status.FEASIBLE, False), (Status.UNKNOWN, None)):
            if odd := [p for p, (status, _, _) in verdicts.items() if status is wanted]:
                where = f"{wanted}: {odd[0].J}×{odd[0].L}, dc {odd[0].dc}, n2 {odd[0].n2}"
                yield Row(case, "none", where, built[0] if built else "none", agrees)
                return
        methods = ", ".join(sorted({method for _, method, _ in verdicts.values()}))
        solver = f"{len(verdicts)} refuted ({methods})"
        yield Row(case, "none", solver, built[0] if built else "none", not built)


def triple_sizes(J: int, n2: int, row_weights: Iterable[int], girth: int = 14) -> list[Parameters]:
    """The sizes with dv = 3 among these row weights."""
    return [Parameters(J, J * dc // 3, 3, dc, n2, girth) for dc in row_weights if J * dc % 3 == 0]
