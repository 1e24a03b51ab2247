"""The channels: what each does to the bits that are sent, and how its noise is stated.

A channel's `level` is Eb/N0 in dB where there is a modulation, and else a probability p. Its LLRs
are positive where they favour the bit that was sent, so they serve for any word.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from math import log, log10
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from ..findings.performance import HIGHEST_DB
from ..findings.simulations import Reading
from ..formats.text import plain_characters
from ..models.arrays import Array
from ..models.errors import InputError, one_of, whole_number
from .modulations import MODULATIONS, Modulation, Symbols
from .reads import MAX_READS, Outputs, best_reads, hard_decisions

MAX_POINTS = 1_000
LOWEST_DB = -20
_SAMPLES = 20_000

Levels = str | float | Iterable[float]


def mean_llr(ebn0_db: float, rate: float) -> float:
    """Of BPSK in Gaussian noise. The variance is twice this."""
    return 4 * rate * 10 ** (ebn0_db / 10)


def _unfaded(snr: float, _shape: tuple[int, int], _rng: np.random.Generator) -> float:
    return snr


def _faded(snr: float, shape: tuple[int, int], rng: np.random.Generator) -> Array:
    """Rayleigh fading of mean power 1, drawn anew for each symbol and known to the receiver."""
    return np.float32(snr) * rng.standard_exponential(shape, np.float32)


def _flipped(p: float, shape: tuple[int, int], rng: np.random.Generator) -> Array:
    size = np.float32(hard_decisions(p).llrs[1])
    return np.where(rng.random(shape) < p, -size, size)


def _erased(p: float, shape: tuple[int, int], rng: np.random.Generator) -> Array:
    """1 for a known bit, so that min-sum adds whole numbers and an erasure stays exactly 0."""
    return (rng.random(shape) >= p).astype(np.float32)


@dataclass(frozen=True)
class Channel:
    """`option` names its level, which is rounded to `decimals` so that runs can add to a point.

    `draw` gives each symbol's Es/N0 where there is a modulation, and else each bit's LLR. With
    `reads`, the receiver learns only how each value compares with that many thresholds.
    """

    name: str
    option: str
    lowest: float
    highest: float
    decimals: int
    wording: str
    axis: str
    draw: Callable[[float, tuple[int, int], np.random.Generator], Any]
    modulation_name: str = "bpsk"
    reads: int = 0

    @property
    def modulation(self) -> Modulation:
        return MODULATIONS[self.modulation_name]

    @property
    def has_ebn0(self) -> bool:
        return self.option == "ebn0"

    @property
    def is_gaussian(self) -> bool:
        """Whether each bit's LLR is, with the mean of `mean_llr`."""
        return self.is_bitwise and not self.is_coarse

    @property
    def is_bitwise(self) -> bool:
        """Whether each bit fares as BPSK does in Gaussian noise, read exactly or a few times."""
        return self.name in ("awgn", "bsc") and self.modulation.is_bitwise

    @property
    def is_coarse(self) -> bool:
        """Whether it has `outputs`."""
        return self.name == "bsc" or self.reads > 0

    @property
    def is_hard(self) -> bool:
        """Whether every LLR that is not zero has the same size."""
        return not self.has_ebn0 or self.reads in (1, 2)

    def outputs(self, level: float, rate: float) -> Outputs | None:
        if self.name == "bsc":
            return hard_decisions(level)
        return best_reads(mean_llr(level, rate), self.reads) if self.reads else None

    def level_at(self, ebn0: float, rate: float) -> float:
        """Searches move in decibels on every channel. A p is that of hard decisions on BPSK."""
        if self.has_ebn0:
            return ebn0
        return round(float(ndtr(-((mean_llr(ebn0, rate) / 2) ** 0.5))), self.decimals)

    def ebn0_at(self, level: float, rate: float) -> float:
        """The inverse of `level_at`."""
        if self.has_ebn0:
            return level
        signal = float(ndtri(level)) ** 2 / (2 * rate)
        return float(np.clip(round(10 * log10(signal + 1e-30), 6), LOWEST_DB, HIGHEST_DB))

    def reading(self, level: float, rate: float) -> Reading | None:
        """What users of a coarse channel quote."""
        if (outputs := self.outputs(level, rate)) is None:
            return None
        thresholds = outputs.thresholds.tolist() if self.reads else []
        return Reading(1 - rate, outputs.entropy, tuple(thresholds), tuple(outputs.llrs.tolist()))

    def describe(self, level: float) -> str:
        return self.wording.format(level)

    def esn0_over_ebn0(self, rate: float) -> float:
        """In dB."""
        return 10 * log10(rate * self.modulation.bits_per_symbol)

    def llrs(
        self, level: float, rate: float, shape: tuple[int, int], rng: np.random.Generator,
        bits: Array | None = None,
    ) -> Array:  # fmt: skip
        """A row for each frame. Without `bits`, the words are scrambled."""
        if not self.has_ebn0:
            return self.draw(level, shape, rng)
        if (outputs := self.outputs(level, rate)) is not None:
            return outputs.at(rng.random(shape))
        (frames, n), esn0 = shape, level + self.esn0_over_ebn0(rate)
        snr = self.draw(10 ** (esn0 / 10), (frames, n // self.modulation.bits_per_symbol), rng)
        return self.modulation.llrs(Symbols(frames, n, snr, bits), rng)

    def llrs_in_parts(
        self, level: float, rate: float, shape: tuple[int, int], parts: int,
        rng: np.random.Generator, bits: Array | None = None,
    ) -> Array:  # fmt: skip
        """A frame goes out in transmissions of equal length, each interleaved on its own."""
        each = shape[0] * parts, shape[1] // parts
        own = None if bits is None else bits.reshape(each)
        return self.llrs(level, rate, each, rng, own).reshape(shape)

    def information(self, level: float, rate: float) -> Array:
        """About the mutual information of each bit of a symbol, always from the same noise."""
        depth = self.modulation.bits_per_symbol
        llrs = self.llrs(level, rate, (1, depth * _SAMPLES), np.random.default_rng(0))
        # The entropy of a bit given its LLR's size has the same mean as the loss, with less
        # scatter.
        sizes = np.abs(llrs).clip(max=80).reshape(depth, -1)
        entropy = np.log1p(np.exp(-sizes)) + sizes / (1 + np.exp(sizes))
        return 1 - entropy.mean(axis=1, dtype=float) / log(2)

    def quantiles(self, level: float, rate: float, count: int) -> Array:
        """For each bit of a symbol, a row of its LLR's quantiles. QAM's come from a sample."""
        depth, ranks = self.modulation.bits_per_symbol, (np.arange(count) + 0.5) / count
        if (outputs := self.outputs(level, rate)) is not None:
            return np.tile(outputs.at(ranks), (depth, 1))
        if self.is_gaussian:
            mean = mean_llr(level, rate)
            return np.tile(mean + np.sqrt(2 * mean) * ndtri(ranks), (depth, 1))
        llrs = self.llrs(level, rate, (1, depth * 3 * count), np.random.default_rng(0))
        return np.sort(llrs.reshape(depth, -1))[:, 1::3]

    def levels(self, given: Levels) -> list[float]:
        """
        >>> AWGN.levels("1:0.5:2,3")
        [1.0, 1.5, 2.0, 3.0]
        """
        if isinstance(given, str):
            parts = plain_characters(given).split(",")
        else:
            parts = list(map(str, given if isinstance(given, Iterable) else [given]))
        values: list[float] = []
        for part in parts:
            values += self._steps(part, MAX_POINTS - len(values))
        if not values:
            raise InputError(f"{self.option} needs at least one value")
        return list(dict.fromkeys(values))

    def _steps(self, part: str, room: int) -> list[float]:
        try:
            numbers = [float(word) for word in part.split(":")]
        except ValueError:
            numbers = []
        if len(numbers) not in (1, 3):
            raise InputError(
                f"{self.option} takes a value, a comma list or start:step:stop, not {part!r}"
            )
        start, step, stop = numbers if len(numbers) == 3 else (numbers[0], 1.0, numbers[0])
        if not all(self.lowest <= end <= self.highest for end in (start, stop)):
            raise InputError(
                f"{self.option} must lie between {self.lowest} and {self.highest} on the "
                f"{self.name} channel, not {part!r}"
            )
        if not 0 < abs(step) < 1e6 or not 0 <= (stop - start) / step < room:
            raise InputError(
                f"{self.option} {part!r} must step from start to stop in at most {MAX_POINTS} "
                "points"
            )
        count = int((stop - start) / step + 1e-9) + 1
        return [round(start + i * step, self.decimals) + 0.0 for i in range(count)]


AWGN = Channel("awgn", "ebn0", LOWEST_DB, HIGHEST_DB, 6, "{:g} dB", "$E_b/N_0$ (dB)", _unfaded)
RAYLEIGH = replace(AWGN, name="rayleigh", draw=_faded)
BSC = Channel("bsc", "p", 0, 0.5, 12, "p = {:g}", "crossover probability $p$", _flipped)
BEC = Channel("bec", "p", 0, 1, 12, "p = {:g}", "erasure probability $p$", _erased)
CHANNELS = {channel.name: channel for channel in (AWGN, RAYLEIGH, BSC, BEC)}


def checked_channel(
    name: str, modulation: str, reads: Any = None, names: Collection[str] = CHANNELS
) -> Channel:
    """`names` are those that the command takes."""
    channel = CHANNELS[one_of("channel", name, names)]
    if one_of("modulation", modulation, MODULATIONS) != "bpsk" and not channel.has_ebn0:
        raise InputError(f"the {name} channel carries bits, so it takes no modulation")
    channel = replace(channel, modulation_name=modulation)
    if reads is None:
        return channel
    if not channel.is_gaussian:
        raise InputError("reads quantise the awgn channel, with bpsk or qpsk")
    return replace(channel, reads=whole_number("reads", reads, 1, MAX_READS))


def checked_levels(
    channel: Channel, ebn0: Levels | None, esn0: Levels | None, p: Levels | None
) -> list[float]:
    """As they were given, so perhaps as Es/N0."""
    given = {"ebn0": ebn0, "esn0": esn0, "p": p}
    named = [(name, levels) for name, levels in given.items() if levels is not None]
    if len(named) != 1 or (named[0][0] != "p") != channel.has_ebn0:
        raise InputError(
            "give --ebn0 or --esn0 for the awgn and rayleigh channels, or --p with --channel "
            "bsc or "
            "bec"
        )
    return replace(channel, option=named[0][0]).levels(named[0][1])


def check_fits_symbols(n: int, channel: Channel) -> None:
    name, size = channel.modulation.name, channel.modulation.bits_per_symbol
    if n % size:
        raise InputError(
            f"{name} has {size} bits in a symbol, which doesn't divide the {n} bits sent; the "
            f"nearest lengths are {n - n % size} and {n - n % size + size}"
        )
