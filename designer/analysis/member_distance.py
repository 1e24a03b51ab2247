"""The minimum distance of a code as it is sent: fillers are zero, and only sent bits have weight.

Fillers and a partly sent block break the circulants, and without those a search is z times as slow.
So two quasi-cyclic codes that enclose the member are searched first.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from math import ceil

import numpy as np

from ..codes.code import Code
from ..codes.family import Member
from ..findings.avoiding import Strength
from ..findings.distance import MinimumDistance
from ..models.arrays import Array
from ..running.run import Run
from ..solvers.budget import OutOfTime
from .distance import DistanceSearch

# A word that is a little heavier in an enclosing code may be the lightest in the member.
_SLACK = 2
# Each rotation is a word of its own in the member, and is checked against H, which takes a while.
_MOST_WORDS_ADDED = 1_000
_TIMES_THAT_SUFFICE = 20  # a word that is as easy to meet is then missed once in e^20 searches


class Blocks:
    """Some of a member's block columns, as a quasi-cyclic `code`."""

    def __init__(self, member: Member, kept: Array, unsent: Array) -> None:
        self.columns = np.flatnonzero(kept)
        punctured = np.flatnonzero(unsent[kept]).tolist()
        self.code: Code = member.code  # with the rank and girth that it may know already
        if not kept.all() or tuple(punctured) != member.code.punctured:
            self.code = member.code.blocks(self.columns, punctured=punctured)

    @classmethod
    def within(cls, member: Member) -> "Blocks":
        """Those with no filler. Each of its words is one of the member, and no heavier there."""
        fillers, sent = _counts_by_block(member)
        return cls(member, fillers == 0, sent == 0)

    @classmethod
    def around(cls, member: Member) -> "Blocks":
        """Each of the member's words is one of this code, and no heavier here."""
        (fillers, sent), z = _counts_by_block(member), member.code.z
        return cls(member, fillers < z, fillers + sent < z)

    def in_member(self, bits: Iterable[int]) -> Array:
        blocks, offsets = np.divmod(np.fromiter(bits, np.int64), self.code.z)
        return self.columns[blocks] * self.code.z + offsets


def _counts_by_block(member: Member) -> tuple[Array, Array]:
    """Of fillers, and of bits that are sent."""
    z, blocks = member.code.z, member.code.L
    fillers = np.bincount(member.fillers // z, minlength=blocks)
    return fillers, (member.copies > 0).reshape(blocks, z).sum(axis=1)


class MemberDistance:
    """Words are the places of their ones in `member.code`. It can be cut off at any point."""

    def __init__(self, member: Member, run: Run) -> None:
        self._member, self._run = member, run
        self._exact, self._added = DistanceSearch(member.shortened, run), 0

    def take_over(self, known: MinimumDistance) -> None:
        """What another search of this member has found."""
        self.add([np.array(known.codeword)] if known.codeword else [])
        if known.lower is not None:
            self._exact.raise_lower(known.lower // self._fewest_copies)

    @property
    def _fewest_copies(self) -> int:
        copies = self._member.copies
        return int(copies[copies > 0].min())

    def inherit(self, shorter: "MemberDistance") -> None:
        """Cut to a shorter member, a word is one of that member, and has lost ones at most.

        It is not zero there if both have their information first.
        """
        if self._member.information_is_first and shorter._member.information_is_first:
            self._exact.raise_lower(shorter._exact.lower)

    def add(self, words: Iterable[Array]) -> None:
        """Words of `member.code`. Each rotation that has no filler is a word of the member."""
        member, z = self._member, self._member.code.z
        for bits in words:
            turns = np.arange(z if self._exact.code.z < z else 1)[:, None]
            turned = bits // z * z + (bits + turns) % z
            turned = turned[~np.isin(turned, member.fillers).any(axis=1)]
            if not len(turned):
                continue
            weights, known = (member.copies[turned] > 0).sum(axis=1), self._exact.words
            is_new_best = known.lightest is None or weights.min() < known.lightest.weight
            is_as_light = weights.min() <= known.heaviest_wanted
            has_room = len(turned) == 1 or self._added < _MOST_WORDS_ADDED
            if is_new_best or (is_as_light and has_room):
                lightest = turned[weights == weights.min()]
                self._exact.add(np.searchsorted(member.unfilled, lightest))
                self._added += len(lightest)

    def close_in(self, effort: float) -> None:
        with suppress(OutOfTime):
            if self._exact.code.z < self._member.code.z:
                effort /= 3
                self._search(Blocks.within(self._member), effort, self._run.share(1 / 3))
                around = self._search(Blocks.around(self._member), effort, self._run.share(1 / 2))
                self._exact.raise_lower(around.lower)
            self._exact.close_in(effort)

    def decide(self, distance: int, settle: Callable[[DistanceSearch, int], None]) -> None:
        """`settle` works on one code, until it knows whether a word is lighter than a weight."""
        weight = ceil(distance / self._fewest_copies)
        if self._exact.code.z < self._member.code.z and self._exact.lower < weight:
            blocks = Blocks.around(self._member)
            around = DistanceSearch(blocks.code, self._run, _SLACK)
            try:
                settle(around, weight)
            finally:
                self._exact.raise_lower(around.lower)
            self.add(blocks.in_member(word.bits) for word in around.words)
            if not around.is_decided:
                return  # without circulants it would only be harder
        settle(self._exact, weight)

    def look_below(self, distance: int, least: float, most: float, run: Run) -> Strength:
        """A new search for a lighter word, for an effort between `least` and `most`.

        It ends once it has met its lightest words so often that a lighter one would have shown.
        """
        blocks = Blocks.around(self._member)
        search = DistanceSearch(blocks.code, replace(run, seed=run.seed + 1))
        spent = search.find(least, stop_at=distance - 1)
        while spent < most and search.words.times_met() < _TIMES_THAT_SUFFICE:
            if not (more := search.find(min(spent, most - spent), stop_at=distance - 1)):
                break
            spent += more
        self.add(blocks.in_member(word.bits) for word in search.words)
        return Strength(search.information_sets, spent, round(search.words.times_met(), 1))

    def _search(self, blocks: Blocks, effort: float, run: Run) -> DistanceSearch:
        search = DistanceSearch(blocks.code, run, _SLACK)
        with suppress(OutOfTime):
            search.close_in(effort)
        self.add(blocks.in_member(word.bits) for word in search.words)
        return search

    def finding(self) -> MinimumDistance:
        found, member = self._exact.finding(), self._member
        if found.codeword is not None:
            found = replace(found, codeword=tuple(member.unfilled[list(found.codeword)].tolist()))
        return found if member.copies.max() == 1 else self._with_repeats(found)

    def _with_repeats(self, found: MinimumDistance) -> MinimumDistance:
        """A bit that is sent twice weighs two, so no word is lighter than the search had it."""
        lower = None if found.lower is None else found.lower * self._fewest_copies
        if found.codeword is None:
            return replace(found, lower=lower)
        weight = int(self._member.copies[list(found.codeword)].sum())
        return MinimumDistance(lower, weight, found.codeword, 1)
