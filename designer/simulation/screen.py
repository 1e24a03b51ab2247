"""A quick count of a fixed-point decoder's errors, to choose among codes. None is ever reported.

It takes three liberties that `Link` does not. The word is all zeros; the noise is drawn from a pool
of its quantiles; and a frame stops once its counted bits are right, which no real decoder can know.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ..channels.channel import mean_llr
from ..decoding import fixed_point_kernel
from ..decoding.fixed_point import FixedPointDecoder
from ..jit import random_state
from ..models.arrays import Array
from . import screen_kernel as compiled
from .link import Link

# In steps. A frame whose weakest bit is only just right can still go wrong.
_SURE = 3
_EFFORT_PER_UPDATE, _EFFORT_PER_BIT, _EFFORT_TO_START = 0.105e-9, 0.04e-9, 5e-4


class Screened(NamedTuple):
    """`wrong` marks the wrong bits of the first few errors, a row for each."""

    errors: int
    effort: float
    wrong: Array


def can_screen(link: Link) -> bool:
    return link.spec.bits is not None and link.channel.is_gaussian


def screened(
    link: Link, level: float, frames: int, rng: np.random.Generator, kept: int = 0
) -> Screened:
    """`kept` is the most errors whose bits are wanted."""
    decoder, code = link.decoder, link.code
    assert isinstance(decoder, FixedPointDecoder)
    beliefs, messages, inputs = decoder.memory.zeros()
    memory = fixed_point_kernel.Memory(beliefs, messages, inputs, np.empty(0, np.uint64))
    sure = min(_SURE, decoder.most_channel)
    rules = compiled.Rules(link.counted_bits.astype(np.uint32), sure, frames)
    wrong, noise = np.zeros((kept, code.n), np.bool_), _noise(link, decoder, level)
    errors, sweeps = compiled.screen(
        decoder.plan, decoder.arithmetic, memory, noise, rules, random_state(rng), wrong
    )
    each = beliefs.itemsize * (code.ones * _EFFORT_PER_UPDATE + code.n * _EFFORT_PER_BIT)
    return Screened(errors, _EFFORT_TO_START + sweeps * compiled.LANES * each, wrong[:errors])


def _noise(link: Link, decoder: FixedPointDecoder, level: float) -> compiled.Noise:
    """A pool for each number of times that a bit is sent, and one for the fillers."""
    member, most = link.member, decoder.most_channel
    copies, pool_of_bit = np.unique(member.copies, return_inverse=True)
    mean = mean_llr(level, member.rate)
    pools = [_pool(own * mean, link.spec.step, most) for own in copies.tolist()]
    pool_of_bit[member.fillers] = len(pools)
    pools.append(np.full(compiled.OVERHANG, most))
    return compiled.Noise(
        np.concatenate(pools).astype(decoder.lane),
        (pool_of_bit * len(pools[0])).astype(np.uint64),
        np.where(member.copies > 0, compiled.POOL - 1, 0).astype(np.uint64),
    )


@lru_cache(maxsize=64)
def _pool(mean: float, step: float, most: int) -> Array:
    llrs = mean + np.sqrt(2 * mean) * _shuffled_quantiles()
    return np.rint(llrs / step).clip(-most, most).astype(np.int8)


@lru_cache(maxsize=1)
def _shuffled_quantiles() -> Array:
    quantiles = ndtri((np.random.default_rng(0).permutation(compiled.POOL) + 0.5) / compiled.POOL)
    return np.concatenate([quantiles, quantiles[: compiled.OVERHANG]])
