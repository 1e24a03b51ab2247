"""A bitwise channel, as a fixed-point decoder sees it."""

import numpy as np
from scipy.special import ndtr

from ..codes.family import Member
from ..codes.matrix.sliced_kernel import GROUP
from ..compiling.jit import random_state
from ..models.arrays import Array
from .channel import Channel, mean_llr
from .quantised_kernel import CELL_BITS, ESCAPE, Distributions, draw_steps


class QuantisedChannel:
    """The same distribution as quantising the member's LLRs, at a fraction of the cost."""

    @staticmethod
    def serves(member: Member, channel: Channel) -> bool:
        return channel.is_gaussian or (channel.is_coarse and member.copies.max() == 1)

    def __init__(
        self, member: Member, channel: Channel, level: float, step: float, most: int
    ) -> None:
        copies, outputs = (
            np.unique(member.copies[member.copies > 0]),
            channel.outputs(level, member.rate),
        )
        values = np.arange(-most, most + 1)
        cells = np.full((len(copies), 2**CELL_BITS), ESCAPE, np.int8)
        remainders = np.zeros((len(copies), 255))
        for row, times in enumerate(copies):
            if outputs is None:
                mean = times * mean_llr(level, member.rate)
                below = ndtr(((values[:-1] + 0.5) * step - mean) / np.sqrt(2 * mean))
                chances = np.diff(below, prepend=0, append=1)
            else:
                sizes = np.minimum(np.floor(np.abs(outputs.llrs) / step + 0.5), most)
                steps = (np.sign(outputs.llrs) * sizes).astype(int)
                chances = np.bincount(steps + most, outputs.chances, len(values))
            left, whole = np.modf(chances * 2**CELL_BITS)
            cells[row, : int(whole.sum())] = np.repeat(values, whole.astype(int))
            remainders[row, values + 127] = left + 1e-300
        remainders = np.cumsum(remainders, axis=1)
        rows = np.where(member.copies > 0, np.searchsorted(copies, member.copies), -1)
        constants = np.zeros(member.code.n, np.int8)
        constants[member.fillers] = most
        self._distributions = Distributions(cells, remainders / remainders[:, -1:], rows, constants)

    def steps(self, frames: int, rng: np.random.Generator) -> Array:
        steps = np.empty((-(-frames // GROUP), len(self._distributions.rows), GROUP), np.int8)
        draw_steps(self._distributions, random_state(rng), steps)
        return steps
