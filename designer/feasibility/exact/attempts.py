"""Attempts that hand an encoding to CP-SAT, SAT or ILP."""

from dataclasses import replace

import numpy as np

from ...findings.existence import FoundBySolver, NoneWithSymmetry, RefutedBySolver
from ...models.encodings.catalogue import encode, fits
from ...models.encodings.columns import ColumnEncoding, random_candidates
from ...models.irregular import AnyParameters
from ...models.lazy_constraints import solve_encoding
from ...models.parameters import Parameters
from ...models.symmetry import Symmetry
from ...solvers.budget import Budget
from ...solvers.problem import Settings, Status
from ..answer import Answer
from ..joining import is_connected, joined


def exact_attempt(
    parameters: AnyParameters, backend: str, encoding_name: str, settings: Settings, budget: Budget
) -> Answer | None:
    """Connectivity makes a model far larger, so it is added only if nothing else will do."""
    answer = _solve(replace(parameters, connected=False), backend, encoding_name, settings, budget)
    if answer is None or not parameters.connected:
        return answer
    answer = joined(answer, parameters, budget)
    if answer.matrix is None or is_connected(answer.matrix):
        return answer
    if not fits(parameters, encoding_name):
        return None
    return _solve(parameters, backend, encoding_name, settings, budget)


def _solve(
    parameters: AnyParameters, backend: str, encoding_name: str, settings: Settings, budget: Budget
) -> Answer | None:
    encoding = encode(parameters, encoding_name, budget)
    outcome = solve_encoding(encoding, backend, settings)
    if outcome.status is Status.INFEASIBLE:
        return Answer(RefutedBySolver(backend, encoding.name), None, encoding.name)
    if outcome.status is Status.FEASIBLE:
        matrix = encoding.decode(outcome.values)
        return Answer(FoundBySolver(backend, encoding.name), matrix, encoding.name)
    return None


def sampled_attempt(
    parameters: Parameters, backend: str, each: int, settings: Settings, budget: Budget
) -> Answer | None:
    """A loose set has solutions among a few random candidates. Finding none refutes nothing."""
    sample = random_candidates(parameters, each, np.random.default_rng(settings.seed))
    encoding = ColumnEncoding(replace(parameters, connected=False), budget, only=sample)
    outcome = solve_encoding(encoding, backend, settings)
    if outcome.status is not Status.FEASIBLE:
        return None
    verdict = FoundBySolver(backend, f"sampled {encoding.name}")
    answer = joined(
        Answer(verdict, encoding.decode(outcome.values), encoding.name), parameters, budget
    )
    assert answer.matrix is not None
    return answer if is_connected(answer.matrix) or not parameters.connected else None


def symmetric_attempt(
    parameters: Parameters, backend: str, symmetry: Symmetry, settings: Settings, budget: Budget
) -> Answer | None:
    """A symmetry that is ruled out leaves the instance open, and the answer says so."""
    encoding = ColumnEncoding(
        replace(parameters, girth=max(10, parameters.girth)), budget, symmetry
    )
    outcome = solve_encoding(encoding, backend, settings)
    if outcome.status is Status.INFEASIBLE:
        return Answer(NoneWithSymmetry(backend, symmetry.order))
    if outcome.status is Status.FEASIBLE:
        verdict = FoundBySolver(backend, encoding.name, symmetry.order)
        return Answer(verdict, encoding.decode(outcome.values), encoding.name)
    return None
