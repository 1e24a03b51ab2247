"""Successive halving: try everything briefly, drop the worse part, and try the rest for longer.

After Karnin, Koren and Somekh, "Almost Optimal Exploration in Multi-Armed Bandits", 2013.
"""

from collections.abc import Callable, Iterator
from typing import TypeVar

T = TypeVar("T")


def _better_half(size: int) -> int:
    return (size + 1) // 2


def halving_rounds(
    field: list[T],
    loss: Callable[[T], float | None],
    *,
    keep: Callable[[int], int] = _better_half,
    until: int = 1,
) -> Iterator[int]:
    """Before each round, yield the number of rounds that are left, this one included.

    The caller then gives everything in `field` an equal part of the round's work. After that,
    `field` is sorted in place by `loss` and cut to `keep` of its size, until no more than `until`
    are left. Ties keep their order, and a loss of None drops out at once.
    """
    while len(field) > until:
        rounds, size = 0, len(field)
        while size > until:
            rounds, size = rounds + 1, keep(size)
        yield rounds
        losses = [(loss(entrant), place) for place, entrant in enumerate(field)]
        ranked = sorted((value, place) for value, place in losses if value is not None)
        field[:] = [field[place] for _, place in ranked[: keep(len(field))]]
