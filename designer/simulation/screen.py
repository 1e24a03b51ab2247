"""A quick count of errors, to choose among codes. None of its figures is ever reported.

It takes liberties that `Link` does not. The word is all zeros; the noise is drawn from a pool of
its quantiles; and a frame stops once its counted bits are right, which no real decoder can know.
A decoder in fixed point is run as it is. For sum-product, a layered one on integers stands in.
"""

from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from ..channels.channel import mean_llr
from ..decoding import near_sum_product_kernel as near
from ..decoding.fixed_point import FixedPointDecoder
from ..decoding.fixed_point_kernel import LANES, Memory
from ..decoding.graph import Rows, plan_of, widest_check
from ..jit import random_state
from ..models.arrays import Array
from . import screen_kernel as compiled
from .link import Link
from .points import Batch

# A frame whose weakest bit is only just right can still go wrong.
_SURE_LLR = 0.75
# With fewer iterations the schedule matters, and a layered one can't stand in for flooding.
_FEWEST_FLOODING_ITERATIONS = 30
_LONGEST = 20_000  # bits; beyond this, memory holds the stand-in up
_EFFORT_PER_UPDATE, _EFFORT_PER_NEAR_UPDATE, _EFFORT_PER_BIT = 0.1e-9, 0.25e-9, 0.04e-9
_EFFORT_TO_START = 1e-3


class _Decoder(NamedTuple):
    """`kernel` takes `settings` first. Efforts are for each byte of a lane."""

    kernel: Any
    settings: Any
    plan: Any
    memory: Rows
    step: float
    most_channel: int
    effort_per_update: float


def can_screen(link: Link) -> bool:
    spec = link.spec
    if not link.channel.is_gaussian:
        return False
    if spec.bits:
        return True
    has_stand_in = spec.schedule == "layered" or spec.iterations >= _FEWEST_FLOODING_ITERATIONS
    return spec.rule == "sum-product" and has_stand_in and link.code.n <= _LONGEST


def quickest_batch(
    link: Link, level: float, frames: int, rng: np.random.Generator
) -> tuple[Batch, float]:
    """By the screen if it serves this link, and else by the link itself. Also gives the effort."""
    if not can_screen(link):
        batch = link.batch(level, frames, int(rng.integers(2**62)), 0)
        return batch, link.effort(frames, batch.iterations) + _EFFORT_TO_START
    decoder, code = _decoder_of(link), link.code
    memory = Memory(*decoder.memory.zeros(), ones=np.empty(0, np.uint64))  # type: ignore[misc]
    sure = int(np.clip(round(_SURE_LLR / decoder.step), 1, decoder.most_channel))
    rules = compiled.Rules(link.counted_bits.astype(np.uint32), sure)
    noise, wrong = _noise(link, decoder, level, memory.beliefs.dtype), np.zeros(frames, np.int64)
    sweeps = decoder.kernel(
        decoder.settings, decoder.plan, memory, noise, rules, random_state(rng), wrong
    )
    each = code.ones * decoder.effort_per_update + code.n * _EFFORT_PER_BIT
    effort = _EFFORT_TO_START + sweeps * LANES * memory.beliefs.itemsize * each
    return Batch(np.flatnonzero(wrong), wrong, wrong, 0, None, sweeps * LANES), effort


def _decoder_of(link: Link) -> _Decoder:
    own, spec, code = link.decoder, link.spec, link.code
    if isinstance(own, FixedPointDecoder):
        return _Decoder(
            compiled.screen_min_sum, own.arithmetic, own.plan, own.memory, spec.step,
            own.most_channel, _EFFORT_PER_UPDATE,
        )  # fmt: skip
    if spec.schedule == "flooding":
        # A layered iteration does about as much as two of flooding.
        spec = replace(spec, iterations=spec.iterations // 2)
    memory = Rows([code.n, code.ones, near.SCRATCH_ROWS * widest_check(code)], LANES, np.int16)
    return _Decoder(
        compiled.screen_sum_product, None, plan_of(code, spec, link.member.layer_order), memory,
        near.STEP, near.MOST_MESSAGE, _EFFORT_PER_NEAR_UPDATE,
    )  # fmt: skip


def _noise(link: Link, decoder: _Decoder, level: float, lane: Any) -> compiled.Noise:
    """A pool for each number of times that a bit is sent, and one for the fillers."""
    member, most = link.member, decoder.most_channel
    copies, pool_of_bit = np.unique(member.copies, return_inverse=True)
    mean = mean_llr(level, member.rate)
    pools = [_pool(own * mean, decoder.step, most) for own in copies.tolist()]
    pool_of_bit[member.fillers] = len(pools)
    pools.append(np.full(compiled.OVERHANG, most, np.int16))
    return compiled.Noise(
        np.concatenate(pools).astype(lane),
        (pool_of_bit * len(pools[0])).astype(np.uint64),
        np.where(member.copies > 0, compiled.POOL - 1, 0).astype(np.uint64),
    )


@lru_cache(maxsize=64)
def _pool(mean: float, step: float, most: int) -> Array:
    llrs = mean + np.sqrt(2 * mean) * _shuffled_quantiles()
    return np.rint(llrs / step).clip(-most, most).astype(np.int16)


@lru_cache(maxsize=1)
def _shuffled_quantiles() -> Array:
    quantiles = ndtri((np.random.default_rng(0).permutation(compiled.POOL) + 0.5) / compiled.POOL)
    return np.concatenate([quantiles, quantiles[: compiled.OVERHANG]])
