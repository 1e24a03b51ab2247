"""The two independent roads by which a claim is recomputed."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ..constructions.construct import checked_construction
from ..feasibility.decide import Decision, decide
from ..models.parameters import Parameters
from ..models.protograph import Protograph
from ..running import Run
from ..solvers.problem import Status
from .report import Row


@dataclass
class Bench:
    """Its solver knows only the constraints: no theorem and no construction reaches it."""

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

    def absence(self, case: str, sizes: Iterable[Parameters]) -> Row:
        """Sizes that the paper rules out, in one row."""
        verdicts = {p: self.solve(p) for p in sizes}
        built = [found[0] for p in verdicts if (found := checked_construction(p))]
        for wanted, agrees in ((Status.FEASIBLE, False), (Status.UNKNOWN, None)):
            if odd := [p for p, (status, _, _) in verdicts.items() if status is wanted]:
                where = f"{wanted}: {odd[0].J}×{odd[0].L}, dc {odd[0].dc}, n2 {odd[0].n2}"
                return Row(case, "none", where, built[0] if built else "none", agrees)
        methods = ", ".join(sorted({method for _, method, _ in verdicts.values()}))
        solver = f"{len(verdicts)} refuted ({methods})" if verdicts else "no size has a whole L"
        return Row(case, "none", solver, built[0] if built else "none", not built)


def triple_sizes(J: int, n2: int, row_weights: Iterable[int], girth: int = 14) -> list[Parameters]:
    """The sizes with dv = 3 among these row weights."""
    return [Parameters(J, J * dc // 3, 3, dc, n2, girth) for dc in row_weights if J * dc % 3 == 0]
