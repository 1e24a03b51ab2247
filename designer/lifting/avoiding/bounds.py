"""Distances that no lift can have, whatever its shifts."""

from math import ceil

from ...analysis.permanent_bounds import protograph_distance_bound
from ...findings.avoiding import BoundBelowDistance, TooShortForDistance
from ...models.protograph import Protograph
from ...solvers.budget import Budget

_EFFORT_FOR_THE_BOUND = 1.0
_MOST_SIZES_RULED_OUT = 2_000


def bound_below(protograph: Protograph, distance: int, budget: Budget) -> BoundBelowDistance | None:
    bound = protograph_distance_bound(
        protograph, _EFFORT_FOR_THE_BOUND, budget, give_up_at=distance - 1
    )
    if bound.value is None or bound.value >= distance:
        return None
    if not bound.exhaustive:  # it stopped at the first set that was low enough
        bound = min(
            bound,
            protograph_distance_bound(protograph, _EFFORT_FOR_THE_BOUND / 4, budget),
            key=lambda own: (own.value or distance, not own.exhaustive),
        )
    return BoundBelowDistance(distance, bound.value or 0, bound.columns, bound.exhaustive)


def too_short(protograph: Protograph, distance: int, z: int) -> TooShortForDistance | None:
    n, k = (protograph.L - len(protograph.punctured)) * z, (protograph.L - protograph.J) * z
    bound = bound_against(n, k, distance)
    return None if bound is None else TooShortForDistance(distance, z, n, k, bound)


def bound_against(n: int, k: int, distance: int) -> str | None:
    """The name of one that no binary linear code can pass. A larger k only tightens both."""
    if k < 1:
        return None
    halvings = min(k, distance.bit_length())  # every later term of Griesmer's sum is 1
    if sum(ceil(distance / 2**i) for i in range(halvings)) + (k - halvings) > n:
        return "Griesmer's bound"
    # At an even distance, dropping one bit leaves a shorter code that corrects as many errors.
    radius, length = (distance - 1) // 2, n if distance % 2 == 1 else n - 1
    # A sphere has at most (n + 1)^radius words, which settles a long code with no large numbers.
    if radius * (n + 1).bit_length() <= length - k:
        return None
    in_the_sphere = with_these_errors = 1
    for errors in range(1, radius + 1):
        with_these_errors = with_these_errors * (length - errors + 1) // errors
        in_the_sphere += with_these_errors
    return "the sphere-packing bound" if in_the_sphere > 2 ** (length - k) else None


def least_z(protograph: Protograph, distance: int, start: int) -> int:
    """Every z from `start` up to this one, but not this one, is too short."""
    z = start
    while z < start + _MOST_SIZES_RULED_OUT and too_short(protograph, distance, z):
        z += 1
    return z
