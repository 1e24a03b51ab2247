"""More than one protograph for a parameter set: several distinct ones, or the best of many."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..cluster import Workers
from ..findings.base import Verdict
from ..findings.distance import ProtographBound
from ..findings.existence import FoundByOrderedSearch
from ..lazy_constraints import solve_encoding
from ..models.checker import confirmed
from ..models.encodings.catalogue import encode, model_size
from ..models.irregular import AnyParameters
from ..models.parameters import Parameters
from ..models.protograph import Protograph
from ..running import Run
from ..solvers.problem import Settings, Status
from .annealing.attempts import plain_attempt
from .census import Census, every_matrix, search_all
from .decide import Decision, decide
from .exhaustive.attempts import is_small_enough
from .joining import joined

_REPEATS_BEFORE_ENUMERATING = 40
_REPEATS_BEFORE_GIVING_UP = 2_000
_MOST_ENUMERATED, _ORDERED_EFFORT = 3_000, 2.0
_LARGEST_ENUMERATED_MODEL = 12_000


class Approach(NamedTuple):
    """`order` is that of a symmetry to insist on."""

    parameters: AnyParameters
    backend: str
    order: int | None
    workers: Workers


class Sample(NamedTuple):
    verdict: Verdict
    protograph: Protograph


@dataclass
class Contest:
    """The leading sample with its bound, and how many samples have been given one."""

    leader: tuple[Sample, ProtographBound | None]
    ranked: int = 0


def samples(approach: Approach, run: Run) -> Iterator[Sample]:
    """Checked protographs, for feasible parameters: each class in turn, or from fresh seeds."""
    (parameters, backend, order, workers), rng = approach, np.random.default_rng(run.seed)
    if backend == "exhaustive":
        for matrix in every_matrix(parameters, run, workers):
            yield Sample(FoundByOrderedSearch(), confirmed(matrix, parameters))
        return
    quick = backend in ("auto", "anneal") and order is None
    while True:
        seed = int(rng.integers(1, 2**62))
        decision = Decision(parameters, [parameters.n2])
        answer = None
        if quick and isinstance(parameters, Parameters):
            answer = plain_attempt(parameters, 0.25, seed, run.budget)
        if answer:
            decision.record(parameters.n2, joined(answer, parameters, run.budget))
        else:
            decide(decision, backend, order, replace(run, seed=seed))
        if decision.found is None:
            return
        yield Sample(decision.findings[parameters.n2].verdict, decision.found)


def collect_distinct(census: Census, first: Protograph, approach: Approach, run: Run) -> None:
    """Those with the first protograph's n2, and then those of each other value in the census."""
    parameters, backend, order, _ = approach
    for n2 in dict.fromkeys([first.n2, *census.values]):
        own, found = approach._replace(parameters=parameters.with_n2(n2)), first
        if n2 != first.n2:
            if len(census.classes) == census.most:
                return
            decision = Decision(parameters, [n2])
            decide(decision, backend, order, run)
            if decision.found is None:
                census.complete |= set() if decision.undecided() else {n2}
                continue
            found = decision.found
        census.add(found.matrix)
        _collect_more(census, n2, own, run)


def _collect_more(census: Census, n2: int, approach: Approach, run: Run) -> None:
    """Samples, until they repeat so often that a search for the rest is worth a try."""
    parameters, backend, order, workers = approach
    source, repeats = samples(approach, run), 0
    while len(census.classes) < census.most and repeats < _REPEATS_BEFORE_GIVING_UP:
        if (sample := next(source, None)) is None:
            return
        repeats = 0 if census.add(sample.protograph.matrix) else repeats + 1
        run.progress(f"{len(census.classes)} protographs")
        if repeats == _REPEATS_BEFORE_ENUMERATING and order is None and backend != "anneal":
            if backend == "auto" and is_small_enough(parameters):
                search_all(census, [n2], run, workers, _ORDERED_EFFORT)
            elif model_size(parameters) <= _LARGEST_ENUMERATED_MODEL:
                _enumerate(census, n2, "cpsat" if backend == "auto" else backend, run)
            if n2 in census.complete:
                return


def _enumerate(census: Census, n2: int, solver: str, run: Run) -> None:
    encoding = encode(census.parameters.with_n2(n2), "cells", run.budget)
    for _ in range(_MOST_ENUMERATED):
        outcome = solve_encoding(encoding, solver, Settings(work=2, relaxation=False))
        if outcome.status is Status.INFEASIBLE:
            census.complete.add(n2)
        if outcome.status is not Status.FEASIBLE:
            return
        matrix = encoding.decode(outcome.values)
        census.add(matrix)
        encoding.exclude(matrix, [(j, l) for j, l in np.argwhere(matrix).tolist()])


def keep_largest_distance_bound(
    contest: Contest, work: float, approach: Approach, run: Run
) -> None:
    """`work` is repeatable effort, in rough seconds."""
    from ..analysis.permanent_bounds import protograph_distance_bound

    sample, _ = contest.leader
    source, to_beat = samples(approach, run), 0
    drawing = _effort_to_draw(approach.parameters)
    while work > 0:
        bound = protograph_distance_bound(sample.protograph, 1.0, run.budget, give_up_at=to_beat)
        run.budget.check()
        if bound.value is None and bound.effort == 0:
            return  # no protograph of this size gets a bound
        work -= bound.effort + drawing
        if bound.value is not None:
            contest.ranked += 1
            if bound.value > to_beat:
                to_beat = bound.value
                contest.leader = sample, ProtographBound(to_beat, bound.exhaustive, bound.columns)
                run.progress(f"distance bound {to_beat} after {contest.ranked} protographs")
        if (following := next(source, None)) is None:
            return
        sample = following


def _effort_to_draw(parameters: AnyParameters) -> float:
    """Roughly. Patterns beyond girth 12 make a sample steeply dearer."""
    steepness = (parameters.girth / 12) ** 8
    if isinstance(parameters, Parameters):
        return 2e-5 * parameters.L * parameters.dv * steepness
    return (5e-3 + 1e-5 * model_size(parameters)) * max(1.0, steepness)
