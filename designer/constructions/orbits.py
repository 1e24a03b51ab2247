"""Balanced ternary designs with a prescribed group, by a choice among the orbits of blocks.

After Kramer and Mesner, "t-Designs on Hypergraphs" (1976). The group has any number of orbits on
the points. Each point is doubled in one block, which therefore has the point's own stabiliser.
Every other block may have any stabiliser. The chosen orbits must cover each pair twice.
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations_with_replacement, product
from typing import NamedTuple

import numpy as np

from ..models.arrays import Array
from ..solvers.budget import Budget
from ..solvers.problem import Status
from .covering import double_cover
from .design import Design, require
from .groups import Group, groups_of_order
from .ternary import is_balanced_ternary

_MOST_LISTED = 1_000_000
_STEPS_PER_EFFORT = 30_000_000
_QUICK_EFFORT = 0.3


class Action(NamedTuple):
    """The points are the cosets of each of the `stabilisers` in turn."""

    group: Group
    stabilisers: tuple[Array, ...]

    @property
    def orbit_sizes(self) -> list[int]:
        return [self.group.order // len(own) for own in self.stabilisers]

    @property
    def leaders(self) -> Array:
        """The first point of each orbit."""
        return np.cumsum([0, *self.orbit_sizes[:-1]])

    def images(self) -> Array:
        """[g, p] is where g sends point p."""
        parts = zip(self.stabilisers, self.leaders, strict=True)
        return np.hstack([self.group.on_cosets(own) + first for own, first in parts])

    def __str__(self) -> str:
        return f"{self.group.name} on orbits of {', '.join(map(str, self.orbit_sizes))}"


def actions(group: Group, points: int, orbits: int) -> Iterator[Action]:
    """The faithful ones with this many orbits."""
    by_size: dict[int, list[Array]] = {}
    for subgroup in group.subgroups:
        by_size.setdefault(group.order // len(subgroup), []).append(subgroup)
    for sizes in combinations_with_replacement(by_size, orbits):
        if sum(sizes) == points:
            each = (
                combinations_with_replacement(by_size[size], sizes.count(size))
                for size in dict.fromkeys(sizes)
            )
            for choice in product(*each):
                action = Action(group, sum(choice, ()))
                if (action.images() == np.arange(points)).all(axis=1).sum() == 1:
                    yield action


class _Candidates(NamedTuple):
    """Base blocks with one stabiliser. `covers[b, o]` is how often b's orbit covers a pair of o."""

    stabiliser: Array
    blocks: Array
    covers: Array


class _TooMany(Exception):
    """There are more orbits of blocks than the effort allows for."""


class OrbitSearch:
    def __init__(self, action: Action, block_size: int) -> None:
        self._action, self._size, self._images = action, block_size, action.images()
        self._points = points = self._images.shape[1]
        codes = (self._images[:, :, None] * points + self._images[:, None, :]).min(axis=0)
        codes = np.minimum(codes, codes.T)
        kinds, self._pairs = np.unique(codes[np.triu_indices(points, 1)], return_counts=True)
        self._pair_orbit = np.searchsorted(kinds, codes)
        # A point's pair with itself belongs to no orbit.
        np.fill_diagonal(self._pair_orbit, len(kinds))
        self._plain_blocks = 2 * points**2 // (block_size * (block_size - 1)) - points

    def solve(self, effort: float, budget: Budget) -> tuple[Status, Design | None]:
        """Infeasible means that no such design has this action."""
        action, doubled, plain = self._action, [], []
        try:
            # The largest stabilisers go first, as they are the quickest to leave no block.
            for stabiliser, point in zip(
                action.stabilisers[::-1], action.leaders[::-1], strict=True
            ):
                doubled.append(self._candidates(stabiliser, [point, point], effort))
                if not len(doubled[-1].blocks):
                    return Status.INFEASIBLE, None
            for stabiliser in action.group.subgroups:
                budget.check()
                if action.group.order <= self._plain_blocks * len(stabiliser):
                    plain.append(self._candidates(stabiliser, [], effort))
        except _TooMany:
            return Status.UNKNOWN, None
        return self._choose(doubled, plain, effort, budget)

    def _candidates(self, stabiliser: Array, begun: list[int], effort: float) -> _Candidates:
        """One block for each way to cover the orbits of pairs."""
        from .orbits_kernel import Pieces, list_blocks

        length = self._action.group.order // len(stabiliser)
        piece_of = self._images[stabiliser].min(axis=0)
        points = np.array([p for p in np.argsort(piece_of, kind="stable") if p not in begun])
        firsts, starts = np.unique(piece_of[points], return_index=True)
        # With no stabiliser, some image of a block starts with the first point of an orbit.
        is_free = len(stabiliser) == 1 and not begun
        may_lead = np.isin(firsts, self._action.leaders) | (not is_free)
        block, found = (
            np.zeros(self._size, np.int64),
            np.empty((_MOST_LISTED, self._size), np.int64),
        )
        block[: len(begun)] = begun
        count = list_blocks(
            Pieces(np.append(starts, len(points)), points, may_lead), block, len(begun),
            self._pair_orbit, 2 * self._pairs // length, int(effort * _STEPS_PER_EFFORT), found,
        )  # fmt: skip
        if count < 0:
            raise _TooMany
        blocks, inside = found[:count], np.zeros((count, len(self._pairs) + 1), np.int16)
        for one, other in zip(*np.triu_indices(self._size, 1), strict=True):
            inside[np.arange(count), self._pair_orbit[blocks[:, one], blocks[:, other]]] += 1
        covers = (inside[:, :-1] * length // self._pairs).astype(np.int8, order="C")
        _, distinct = np.unique(covers.view(f"V{covers.shape[1]}"), return_index=True)
        return _Candidates(stabiliser, blocks[distinct], covers[distinct])

    def _choose(
        self, doubled: list[_Candidates], plain: list[_Candidates], effort: float, budget: Budget
    ) -> tuple[Status, Design | None]:
        groups = doubled + plain
        group_of = np.repeat(np.arange(len(groups)), [len(own.blocks) for own in groups])
        # One more item for each orbit of points, which a block that doubles a point covers whole.
        doubles = 2 * (group_of[:, None] == np.arange(len(doubled))).astype(np.int8)
        covers = np.hstack([np.vstack([own.covers for own in groups]), doubles])
        status, chosen = double_cover(covers, effort, budget)
        if status is not Status.FEASIBLE:
            return status, None
        bases, blocks = np.vstack([own.blocks for own in groups]), []
        for index in chosen:
            cosets = self._action.group.table[:, groups[group_of[index]].stabiliser]
            blocks += self._images[np.unique(cosets.min(axis=1))][:, bases[index]].tolist()
        design = Design.of(self._points, blocks)
        require(is_balanced_ternary(design), f"a design with {self._action}")
        return Status.FEASIBLE, design


@cache
def ternary_design(points: int, block_size: int) -> Design | None:
    """By a short search, which is the same every time. None refutes nothing.

    Groups of about as many elements as points leave few orbits to choose, and still many choices.
    """
    for orbits, order in product((1, 2), range(points, (points - 1) // 2, -1)):
        for group in groups_of_order(order):
            for action in actions(group, points, orbits):
                if design := OrbitSearch(action, block_size).solve(_QUICK_EFFORT, Budget())[1]:
                    return design
    return None
