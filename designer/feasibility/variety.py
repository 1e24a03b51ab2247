"""More than one protograph for a parameter set: random draws, and several distinct ones."""

from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from ..findings.base import Verdict
from ..models.encodings.catalogue import encode, model_size
from ..models.irregular import AnyParameters
from ..models.lazy_constraints import solve_encoding
from ..models.parameters import Parameters
from ..models.protograph import Protograph
from ..running.cluster import Workers
from ..running.run import Run
from ..solvers.problem import Settings, Status
from .annealing.attempts import plain_attempt
from .census import Census, search_all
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


def drawn(approach: Approach, seed: int, run: Run, rounds: float = inf) -> Decision:
    """A search from a fresh seed, for parameters that are known to be feasible."""
    parameters, backend, order, _ = approach
    decision = Decision(parameters, [parameters.n2])
    is_quick = backend in ("auto", "anneal") and order is None
    answer = None
    if is_quick and isinstance(parameters, Parameters):
        answer = plain_attempt(parameters, 0.25, seed, run.budget)
    if answer:
        decision.record(parameters.n2, joined(answer, parameters, run.budget))
    else:
        decide(decision, backend, order, replace(run, seed=seed), rounds=rounds)
    return decision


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
    rng, repeats = np.random.default_rng(run.seed), 0
    while len(census.classes) < census.most and repeats < _REPEATS_BEFORE_GIVING_UP:
        if (found := drawn(approach, int(rng.integers(1, 2**62)), run).found) is None:
            return
        repeats = 0 if census.add(found.matrix) else repeats + 1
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
