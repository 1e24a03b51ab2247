"""A quick count of errors, to choose among codes. None of its figures is ever reported.

It takes liberties that `Link` does not. The word is all zeros; each bit's LLR is drawn on its own
from a pool of quantiles, although the bits of a QAM symbol share their noise; and a frame stops
once its counted bits are right, which no real decoder can know.
That serves the fixed-point decoder alone: a like stand-in for sum-product led to no better codes.
In floating point its only liberty is to give up on a frame sooner.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..channels.channel import Channel
from ..channels.modulations import ways_of_sending
from ..codes.family import Member
from ..compiling.jit import random_state
from ..decoding.fixed_point import FixedPointDecoder
from ..decoding.fixed_point_kernel import LANES
from ..models.arrays import Array
from . import screen_kernel as compiled
from .link import Link
from .points import Batch

# A frame whose weakest bit is only just right can still go wrong.
_SURE_LLR = 0.75
# Few frames get through after this many, and a batch's other lanes would idle for all the rest.
_MOST_ITERATIONS = 200
_EFFORT_PER_UPDATE, _EFFORT_PER_BIT = 0.1e-9, 0.04e-9  # as timed, for a byte of a lane


def with_fewer_iterations(link: Link, most: int = _MOST_ITERATIONS) -> Link:
    if link.spec.iterations <= most or link.stops:
        return link
    return link.with_arithmetic(replace(link.spec, iterations=most))


def quickest_batches(
    link: Link, level: float, frames: int, rng: np.random.Generator
) -> tuple[list[Batch], float]:
    """By the screen if it serves this link, and else by the link itself. Also gives the effort."""
    decoder, code = link.decoder, link.code
    if not isinstance(decoder, FixedPointDecoder):
        batches = with_fewer_iterations(link).batches(level, frames, rng)
        return batches, link.effort(frames, batches[-1].iterations)
    memory = decoder.new_memory(decoder.plan)
    beliefs = memory.beliefs
    sure = int(np.clip(round(_SURE_LLR / link.spec.step), 1, decoder.most_channel))
    rules = compiled.Rules(link.counted_bits.astype(np.uint32), sure)
    noise = _noise(link.member, link.channel, decoder, level, beliefs.dtype)
    wrong = np.zeros((len(link.stops) + 1, frames), np.int64)
    sweeps = compiled.screen(
        decoder.arithmetic, decoder.plan, memory, noise, rules, random_state(rng), wrong
    )
    each = code.ones * _EFFORT_PER_UPDATE + code.n * _EFFORT_PER_BIT
    batches = [Batch(np.flatnonzero(own), own, own, 0, None, sweeps * LANES) for own in wrong]
    return batches, sweeps * LANES * beliefs.itemsize * each


def _noise(
    member: Member, channel: Channel, decoder: FixedPointDecoder, level: float, lane: np.dtype
) -> compiled.Noise:
    """A pool for each way in which a bit is sent, and one for the fillers."""
    places = 1 if channel.modulation.is_bitwise else channel.modulation.bits_per_symbol
    ways, pool_of_bit = ways_of_sending(member.sent, member.code.n, places)
    most = decoder.most_channel
    pools = [
        _pool(channel, level, member.rate, tuple(way), decoder.spec.step, most)
        for way in ways.tolist()
    ]
    pool_of_bit[member.fillers] = len(pools)
    pools.append(np.full(compiled.OVERHANG, most, np.int16))
    return compiled.Noise(
        np.concatenate(pools).astype(lane),
        (pool_of_bit * len(pools[0])).astype(np.uint64),
        np.where(member.copies > 0, compiled.POOL - 1, 0).astype(np.uint64),
    )


@lru_cache(maxsize=512)
def _pool(
    channel: Channel, level: float, rate: float, way: tuple[int, ...], step: float, most: int
) -> Array:
    """`way` says how often the bit is sent at each place of a symbol."""
    rng, llrs = np.random.default_rng(0), np.zeros(compiled.POOL)
    for place in np.repeat(np.arange(len(way)), way):
        llrs += rng.permutation(_quantiles(channel, level, rate)[place])
    steps = np.rint(llrs / step).clip(-most, most).astype(np.int8)
    return np.concatenate([steps, steps[: compiled.OVERHANG]])


@lru_cache(maxsize=4)
def _quantiles(channel: Channel, level: float, rate: float) -> Array:
    return channel.quantiles(level, rate, compiled.POOL)
