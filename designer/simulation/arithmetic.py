"""Choose the step, scale and offset of a fixed-point decoder, where a user left them open.

From a first guess, it counts errors under nearby settings on the same noise, and moves to one that
is clearly better. The noise depends on the code alone, so a code always gets the same choice, and
no reported count uses it.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import ceil, floor, inf, log

import numpy as np

from ..channels.channel import AWGN, BEC, HIGHEST_DB, Channel
from ..codes.decoder_spec import DecoderSpec
from ..codes.family import Member
from ..decoding.asked import AskedDecoder
from ..running.run import Run
from ..solvers.budget import OutOfTime
from ..solvers.race import run_all
from .counting import Counter, Goal
from .crossing import CrossingSearch, typical_slope
from .link import Link

EFFORT = 2.0
_STEPS = (0.0625, 0.125, 0.1875, 0.25, 0.375, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0)
# In benchmarks/arithmetic.py these steps did best, by the narrower of a channel value and a
# message. LLRs are larger at a high rate and on the BSC, where narrow values need the next step.
_USUAL_STEPS = {2: 2.0, 3: 1.5, 4: 0.75, 5: 0.5, 6: 0.5, 7: 0.25, 8: 0.25}
_HIGH_RATE, _NARROW = 0.8, 4
_USUAL_OFFSET, _USUAL_SCALE = 0.5, 0.75
_SCALES, _OFFSETS = (1.0, 0.875, 0.75, 0.625, 0.5), (0.25, 0.5, 0.75, 1.0)
# About this many settings are tried, each on frames that should hold this many errors.
_SETTINGS, _ERRORS = 20, 80
# Below the first, small codes would take long for nothing. Above the second, curves flatten.
_LOWEST_FER, _HIGHEST_FER = 2e-3, 0.15
# A setting must be this much better to be taken. A finer step saturates sooner, which makes a floor
# that these counts are too short to see, so it must win by more.
_MARGIN, _MARGIN_OF_A_FINER_STEP = 1.1, 1.4
# A short look this many decades further down shows a high floor. On the BSC it also shows how the
# setting fares when the channel's one value rounds to another number of steps.
_DECADES_FURTHER, _SHARE_FURTHER = (2, 4, 8), 1 / 8
_FEWEST_FRAMES = 16  # for a setting; on such long codes a tenth of a decibel shows in these
_MOST_ROUNDS = 5  # of trying corrections and then steps; two or three are usual
_PARTS = 4  # a count comes in parts, so that a poor setting is dropped after the first
_STREAMS = 1000  # of noise for each look, which is more than its batches need


def first_guess(asked: AskedDecoder, rate: float, channel: Channel) -> DecoderSpec:
    """With no counts."""
    spec, is_open = asked.spec(), asked.open_settings
    if spec.bits is None:
        return spec
    if "step" in is_open:
        narrower = min(spec.bits.channel, spec.bits.message)
        step = _USUAL_STEPS[narrower]
        if narrower <= _NARROW and (rate > _HIGH_RATE or channel.is_hard):
            step = _STEPS[_STEPS.index(step) + 1]
        spec = replace(spec, step=min(_steps(asked), key=lambda own: abs(log(own / step))))
    # An offset is too blunt for a channel whose values all have one size.
    if "scale" in is_open and not asked.offset and (asked.offset == 0 or channel.is_hard):
        return replace(spec, scale=_USUAL_SCALE)
    if "offset" in is_open and spec.scale == 1:
        return replace(spec, offset=spec.step * round(_USUAL_OFFSET / spec.step + 0.01))
    return spec


def settled_decoder(
    asked: AskedDecoder, members: Sequence[Member], channel: Channel = AWGN,
    run: Run | None = None, effort: float = EFFORT, finer_margin: float = _MARGIN_OF_A_FINER_STEP,
) -> DecoderSpec:  # fmt: skip
    """One decoder for all these members. If the time runs out, it is the best so far."""
    if not asked.open_settings:
        return asked.spec()
    guess, run = first_guess(asked, members[0].rate, channel), run or Run()
    if channel == BEC or members[0].k == 0:
        return guess
    run.progress(f"choosing the {' and '.join(asked.open_settings)} of the decoder")
    links = [Link("", member, guess, channel, "information") for member in members]
    choice = _Choice(asked, links, effort, finer_margin, run)
    with suppress(OutOfTime):
        choice.make()
    return choice.best


def _steps(asked: AskedDecoder) -> list[float]:
    """Rising. An offset must be a whole number of steps."""
    if asked.step is not None:
        return [asked.step]
    if asked.offset:
        return [asked.offset / parts for parts in (16, 8, 6, 4, 3, 2, 1)]
    return list(_STEPS)


class _Choice:
    def __init__(
        self, asked: AskedDecoder, links: list[Link], effort: float, finer_margin: float, run: Run
    ) -> None:
        self.best, self._finer_margin = links[0].spec, finer_margin
        self._asked, self._links, self._effort, self._threads = asked, links, effort, run.threads
        self._run = Run(run.budget).for_choosing()
        self._levels = [3.0] * len(links)  # any first guess will do
        self._errors: dict[DecoderSpec, float] = {}
        frame = sum(link.effort(1, min(link.spec.iterations, 10)) for link in links)
        affordable = _ERRORS / len(links) / (effort / _SETTINGS / frame)
        self._fer = float(np.clip(affordable, _LOWEST_FER, _HIGHEST_FER))
        self._frames = int(min(_ERRORS / len(links) / self._fer, effort / _SETTINGS / frame))

    def make(self) -> None:
        """A code so long that the effort affords hardly any frames keeps the first guess."""
        for _ in range(_MOST_ROUNDS if self._frames >= _FEWEST_FRAMES else 0):
            before = self.best
            # After a large gain too few errors are left to tell the next one.
            if self._errors.get(before, 0) < self._frames * self._fer * len(self._links) / 3:
                self._find_levels()
            self._take_the_best_of(self._other_corrections())
            self._take_the_best_of(self._other_steps())
            if self.best == before:
                return

    def _find_levels(self) -> None:
        for index, link in enumerate(self._links):
            own = link.with_arithmetic(self.best)
            search = CrossingSearch(own, self._fer, self._levels[index], self._run)
            search.count(10, self._effort / 8 / len(self._links))
            self._levels[index] = search.best_guess()
        self._errors = {self.best: self._count(self.best, inf)}

    def _other_corrections(self) -> list[DecoderSpec]:
        best, is_open = self.best, self._asked.open_settings
        scales = _SCALES if "scale" in is_open else [best.scale]
        offsets = [best.offset]
        if "offset" in is_open:
            offsets = sorted({0.0, *(best.step * ceil(own / best.step) for own in _OFFSETS)})
        pairs = [(scale, offsets[0]) for scale in scales]
        pairs += [(scales[0], offset) for offset in offsets]
        if len(scales) > 1 and len(offsets) > 1:
            pairs.append((scales[1], offsets[1]))  # a little of each
        return [replace(best, scale=scale, offset=offset) for scale, offset in pairs]

    def _other_steps(self) -> list[DecoderSpec]:
        """The two nearest each way. An offset goes to the whole steps on either side of it."""
        best, steps, specs = self.best, _steps(self._asked), []
        place = steps.index(best.step)
        for step in steps[max(0, place - 2) : place + 3]:
            offsets = [best.offset]
            if "offset" in self._asked.open_settings:
                offsets = [step * floor(best.offset / step), step * ceil(best.offset / step)]
                if best.scale == 1 and not best.offset:
                    offsets.append(step)  # one step was too much to subtract, but a finer may do
            specs += [replace(best, step=step, offset=offset) for offset in offsets]
        return specs

    def _take_the_best_of(self, specs: list[DecoderSpec]) -> None:
        own, new = (
            self._errors[self.best],
            [s for s in dict.fromkeys(specs) if s not in self._errors],
        )
        for start in range(0, len(new), self._threads):
            now = new[start : start + self._threads]
            counts = run_all([partial(self._count, spec, own) for spec in now])
            self._errors |= zip(now, counts, strict=True)

        def with_margin(spec: DecoderSpec) -> float:
            margin = self._finer_margin if spec.step < self.best.step else _MARGIN
            return margin * self._errors[spec]

        rival = min(specs, key=with_margin)
        if with_margin(rival) < own - own**0.5:
            self.best = rival

    def _count(self, spec: DecoderSpec, to_beat: float) -> float:
        """Errors in all the members; infinite as soon as they are more than `to_beat`."""
        links, errors = [link.with_arithmetic(spec) for link in self._links], 0.0
        looks = [(0, 1 / _PARTS, 1.0)] * _PARTS
        looks += [(decades, _SHARE_FURTHER, 1 / _SHARE_FURTHER) for decades in _DECADES_FURTHER]
        for look, (decades, share, weight) in enumerate(looks):
            for link, ebn0 in zip(links, self._levels, strict=True):
                ebn0 = min(ebn0 + decades * log(10) / typical_slope(link.member.n), HIGHEST_DB)
                point = replace(link.new_point(link.level_at(ebn0)), batches=_STREAMS * look)
                goal = Goal(frames=ceil(share * self._frames) + 1)
                errors += weight * Counter(link, [point], goal).count(self._run).point.errors
            if errors > to_beat:
                return inf
        return errors
