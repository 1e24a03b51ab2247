"""A code's decoder in fixed point."""

import numpy as np

from ..codes.code import Code
from ..codes.decoder_spec import DecoderSpec
from ..codes.matrix.sliced_kernel import GROUP, no_ones, rows_of
from ..models.arrays import Array
from . import fixed_point_kernel as compiled
from .frames_kernel import Decisions, Plan
from .graph import Rows, aimed_at, plan_of, undecided, widest_check


def largest_value(bits: int) -> int:
    return 2 ** (bits - 1) - 1


class FixedPointDecoder:
    """It holds no state between calls, so threads can share one."""

    # For a bit's noise, and for an edge in one iteration.
    effort_per_bit, effort_per_update = 1.6e-9, 0.14e-9

    def __init__(
        self,
        code: Code,
        spec: DecoderSpec,
        layer_order: tuple[int, ...],
        stops: tuple[int, ...] = (),
    ) -> None:
        assert spec.bits is not None
        self._recipe = code, spec, layer_order, stops
        self.spec, self.most_channel = spec, largest_value(spec.bits.channel)
        self._lane = lane = np.int8 if spec.bits.belief <= 8 else np.int16
        self.memory = Rows([code.n, code.ones, widest_check(code)], compiled.LANES, lane)
        self.plan, most_belief = (
            plan_of(code, spec, layer_order, stops),
            largest_value(spec.bits.belief),
        )
        self.arithmetic = compiled.Arithmetic(
            lane(largest_value(spec.bits.message)), lane(most_belief),
            lane(min(round(spec.offset / spec.step), most_belief)), round(16 * spec.scale),
        )  # fmt: skip

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """A pickle holds the recipe, so that a worker lays out memory for its own processor."""
        return type(self), self._recipe

    def quantised(self, llrs: Array) -> Array:
        """In the kernel's layout, from a row of LLRs for each frame."""
        steps = np.empty((-(-len(llrs) // GROUP), llrs.shape[1], GROUP), np.int8)
        step = llrs.dtype.type(self.spec.step)
        compiled.quantise(np.ascontiguousarray(llrs), step, self.most_channel, steps)
        return steps

    def new_memory(self, plan: Plan) -> compiled.Memory:
        beliefs, messages, inputs = self.memory.zeros()
        ones = np.empty(len(beliefs), np.uint64)
        return compiled.Memory(beliefs, messages, inputs, ones, self.memory.signs(plan))

    def run(self, steps: Array, frames: int, ties: Array) -> Decisions:
        """A belief of zero decides for its bit of `ties`, which are sliced."""
        return self._run(self.plan, steps, frames, ties, keep_beliefs=False)

    def decode(self, llrs: Array, syndromes: Array | None = None) -> Decisions:
        """The words come as rows, and the beliefs are kept, in whole steps.

        `syndromes` has a row for each frame, with the checks in the order of decoding.
        """
        plan, ties = aimed_at(self.plan, syndromes), no_ones(*llrs.shape)
        found = self._run(plan, self.quantised(llrs), len(llrs), ties, keep_beliefs=True)
        return found._replace(words=rows_of(found.words, np.arange(len(llrs))))

    def _run(
        self, plan: Plan, steps: Array, frames: int, ties: Array, keep_beliefs: bool
    ) -> Decisions:
        beliefs = np.empty((frames if keep_beliefs else 0, steps.shape[1]), np.int32)
        found, steps = undecided(plan, frames, beliefs), steps.astype(self._lane, copy=False)
        compiled.decode(plan, self.arithmetic, steps, ties, self.new_memory(plan), found)
        return found

    def trace(self, llrs: Array) -> Array:
        """For each frame, the channel's values and then the beliefs after every iteration."""
        trace = np.empty((len(llrs), 1 + self.spec.iterations, llrs.shape[1]), np.int32)
        for start in range(0, len(llrs), compiled.LANES):
            own = trace[start : start + compiled.LANES]
            memory = self.new_memory(self.plan)
            beliefs = memory.beliefs
            beliefs[:] = self.quantised(llrs[start : start + len(own)])[0, :, : compiled.LANES]
            for iteration in range(trace.shape[1]):
                if iteration:
                    compiled.sweep(self.plan, self.arithmetic, memory)
                own[:, iteration] = beliefs.T[: len(own)]
        return trace
