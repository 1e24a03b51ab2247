"""More than one protograph for a parameter set: several distinct ones, or the best of many."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from ..lazy_constraints import solve_encoding
from ..models.checker import confirmed_in_block_order
from ..models.encodings.cells import CellEncoding, cell_model_size
from ..models.isomorphism import IsomorphismClasses
from ..models.parameters import Parameters
from ..models.protograph import Protograph
from ..running import Run
from ..solvers.problem import Settings, Status
from . import annealing_attempts
from .decide import Decision, decide

_REPEATS_BEFORE_ENUMERATING = 40
_REPEATS_BEFORE_GIVING_UP = 2_000
_MOST_ENUMERATED = 300
_LARGEST_ENUMERATED_MODEL = 12_000


@dataclass
class Variety:
    """Filled in place, so that a cut-off run keeps what it has."""

    protographs: list[Protograph] = field(default_factory=list)
    complete: bool = False
    tried: int = 0
    distance: tuple[int, bool] | None = None


def samples(
    parameters: Parameters, backend: str, order: int | None, run: Run
) -> Iterator[Protograph]:
    """Checked protographs from fresh seeds, without end, for parameters known to be feasible."""
    rng = np.random.default_rng(run.seed)
    quick = backend in ("auto", "anneal") and order is None
    while True:
        seed = int(rng.integers(1, 2**62))
        finding = (
            annealing_attempts.plain_attempt(parameters, 0.25, seed, run.budget) if quick else None
        )
        if finding and finding.matrix is not None:
            yield confirmed_in_block_order(finding.matrix, parameters)
        else:
            decision = Decision(parameters, [parameters.n2])
            decide(decision, backend, order, replace(run, seed=seed))
            if decision.found is None:
                return
            yield decision.found


def collect_distinct(
    variety: Variety, wanted: int, parameters: Parameters, backend: str, order: int | None, run: Run
) -> None:
    classes = IsomorphismClasses()
    classes.add(variety.protographs[0].matrix)

    def keep(protograph: Protograph) -> bool:
        if is_new := classes.add(protograph.matrix):
            variety.protographs.append(protograph)
            run.progress(f"{len(variety.protographs)} protographs")
        return is_new

    source, repeats = samples(parameters, backend, order, run), 0
    while len(variety.protographs) < wanted and repeats < _REPEATS_BEFORE_GIVING_UP:
        protograph = next(source, None)
        if protograph is None:
            return
        repeats = 0 if keep(protograph) else repeats + 1
        small = cell_model_size(parameters) <= _LARGEST_ENUMERATED_MODEL
        if (
            repeats == _REPEATS_BEFORE_ENUMERATING
            and small
            and order is None
            and backend != "anneal"
        ):
            # Only a solver can show that the list is complete.
            encoding = CellEncoding(parameters, run.budget)
            for _ in range(_MOST_ENUMERATED):
                solver = "cpsat" if backend == "auto" else backend
                outcome = solve_encoding(encoding, solver, Settings(work=2, relaxation=False))
                variety.complete = outcome.status is Status.INFEASIBLE
                if outcome.status is not Status.FEASIBLE or len(variety.protographs) == wanted:
                    break
                matrix = encoding.decode(outcome.values)
                keep(confirmed_in_block_order(matrix, parameters))
                encoding.exclude(matrix, [(j, l) for j, l in np.argwhere(matrix).tolist()])
            if variety.complete:
                return


def keep_largest_distance_bound(
    variety: Variety, work: float, parameters: Parameters, backend: str, order: int | None, run: Run
) -> None:
    """`work` is repeatable effort, in rough seconds.

    A disconnected protograph doesn't compete: its bound multiplies those of its parts, though its
    codes are no better than theirs.
    """
    import networkx

    from ..analysis.permanent_bounds import protograph_distance_bound

    source, protograph = samples(parameters, backend, order, run), variety.protographs[0]
    while work > 0:
        to_beat = variety.distance[0] if variety.distance else 0
        bound = protograph_distance_bound(protograph, 1.0, run.budget, give_up_at=to_beat)
        run.budget.check()
        variety.tried += 1
        work -= bound.seconds + 2e-5 * parameters.L * parameters.dv * (parameters.girth / 12) ** 8
        if (
            bound.value
            and bound.value > to_beat
            and networkx.is_connected(protograph.to_networkx())
        ):
            variety.protographs, variety.distance = [protograph], (bound.value, bound.exhaustive)
            run.progress(f"distance bound {bound.value} after {variety.tried} protographs")
        protograph = next(source, protograph)
