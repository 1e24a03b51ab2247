"""A code's decoder in floating point."""

from collections.abc import Callable

import numpy as np

from ..codes.code import Code
from ..codes.decoder_spec import DecoderSpec
from ..codes.matrix.sliced_kernel import rows_of
from ..models.arrays import Array
from .frames_kernel import CERTAIN, LANES, SCRATCH_ROWS, Decisions, Memory, Plan
from .graph import Rows, aimed_at, plan_of, undecided, widest_check
from .rules import RULES


class FloatDecoder:
    """It holds no state between calls, so threads can share one."""

    # For a bit's noise, and for an edge in one iteration.
    effort_per_bit, effort_per_update = 6e-9, 0.95e-9

    def __init__(
        self,
        code: Code,
        spec: DecoderSpec,
        layer_order: tuple[int, ...],
        stops: tuple[int, ...] = (),
    ) -> None:
        self._recipe = code, spec, layer_order, stops
        sizes = [code.n] * 3 + [code.ones, SCRATCH_ROWS * widest_check(code), 1]
        self.spec, self.memory = spec, Rows(sizes, LANES, np.float32)
        self._plan = plan_of(code, spec, layer_order, stops)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """A pickle holds the recipe, so that a worker lays out memory for its own processor."""
        return type(self), self._recipe

    def run(self, llrs: Array) -> Decisions:
        """For a channel's LLRs, as finite, C-contiguous float32, which are not checked again."""
        return self._run(RULES[self.spec.rule].decode, self._plan, llrs, keep_beliefs=False)

    def decode(self, llrs: Array, syndromes: Array | None = None) -> Decisions:
        """For LLRs of any size. The words come as rows, and the beliefs are kept.

        `syndromes` has a row for each frame, with the checks in the order of decoding.
        """
        rule = RULES[self.spec.rule]
        if rule.is_scaled and not self.spec.offset:
            unit = _usual_sizes(llrs)
            found = self._as_rows(rule.decode, llrs / unit, syndromes)
            return found._replace(beliefs=found.beliefs * unit)
        beyond = np.maximum(llrs.max(axis=1), -llrs.min(axis=1)) > rule.reach
        if rule.decode_beyond is None or not beyond.any():
            return self._as_rows(rule.decode, llrs, syndromes)
        small, large = (
            self._as_rows(decode, llrs[own], None if syndromes is None else syndromes[own])
            for decode, own in ((rule.decode, ~beyond), (rule.decode_beyond, beyond))
        )
        places = np.argsort(np.argsort(beyond, kind="stable"))
        return Decisions(*(np.concatenate(both)[places] for both in zip(small, large, strict=True)))

    def _as_rows(
        self, decode: Callable[..., None], llrs: Array, syndromes: Array | None
    ) -> Decisions:
        finite = llrs.clip(-CERTAIN, CERTAIN).astype(np.float32, order="C", copy=False)
        found = self._run(decode, aimed_at(self._plan, syndromes), finite, keep_beliefs=True)
        return found._replace(words=rows_of(found.words, np.arange(len(llrs))))

    def _run(
        self, decode: Callable[..., None], plan: Plan, llrs: Array, keep_beliefs: bool
    ) -> Decisions:
        # A frame's LLRs have been copied into a lane by the time that its beliefs replace them.
        found = undecided(plan, len(llrs), llrs if keep_beliefs else llrs[:0])
        memory = Memory._make([*self.memory.zeros(), self.memory.signs(plan)])
        if plan.layered:
            memory = memory._replace(updated=memory.beliefs)
        decode(plan, llrs, memory, found)
        return found


def _usual_sizes(llrs: Array) -> Array:
    """Each frame's median size, of those that are neither zero nor infinite.

    Min-sum works in this unit, so that no constant factor can change even its rounding.
    """
    sizes = np.sort(np.where(llrs == 0, np.inf, np.abs(llrs)), axis=1).astype(float)
    medians = np.take_along_axis(sizes, (sizes < np.inf).sum(axis=1, keepdims=True) // 2, axis=1)
    return np.where(medians < np.inf, medians, 1.0)
