"""What the user asked for: lengths, a dimension, a decoder and constraints."""

from dataclasses import dataclass, replace
from typing import Any

from ..channels.channel import AWGN, Channel, check_fits_symbols
from ..decoder_spec import DecoderSpec
from ..family import Member
from ..formats.text import whole_numbers
from ..models.errors import InputError, flag, one_of, positive_number, whole_number
from ..models.parameters import MAX_DC, MAX_DV, checked_girth
from ..simulation.link import DEFAULT_DECODER, Link
from ..simulation.points import ERRORS_ON

MIN_N, MAX_N, MAX_LENGTHS = 32, 200_000, 16
FEWEST_BITS = 8  # of information, and of parity
LOWEST_RATE, HIGHEST_RATE = 0.05, 0.98
MAX_BLOCK_COLUMNS = 400
LOWEST_TARGET, HIGHEST_TARGET = 1e-15, 0.1
_FEW_ITERATIONS = 20
USUAL_COLUMN_DEGREE = 20


@dataclass(frozen=True)
class Brief:
    """`max_edges` has a figure for each of the `lengths`."""

    lengths: tuple[int, ...]
    k: int
    z: int | None = None
    girth: int | None = None
    max_column_degree: int | None = None
    no_puncture: bool = False
    single_edges: bool = False
    dual_diagonal: bool = False
    target_fer: float = 1e-4
    decoder: DecoderSpec = DEFAULT_DECODER
    channel: Channel = AWGN
    errors_on: str = "all"
    max_edges: tuple[int, ...] | None = None
    max_row_degree: int | None = None
    has_start: bool = False

    def checked(self) -> "Brief":
        """Of a user's values."""
        k, lengths = whole_number("k", self.k, 1, 2**62), checked_lengths(self.lengths)
        for n in lengths:
            _check_size(n, k)
            check_fits_symbols(n, self.channel)
        if not LOWEST_TARGET <= positive_number("target_fer", self.target_fer) <= HIGHEST_TARGET:
            raise InputError(
                f"target_fer must be between {LOWEST_TARGET:g} and {HIGHEST_TARGET}, not "
                f"{self.target_fer:g}"
            )
        for name in ("no_puncture", "single_edges", "dual_diagonal"):
            flag(name, getattr(self, name))
        one_of("errors_on", self.errors_on, ERRORS_ON)
        z = _optional("z", self.z, 1, min(k, lengths[0] - k))
        if z is not None and lengths[-1] > MAX_BLOCK_COLUMNS * z:
            raise InputError(
                f"z = {z} gives {-(-lengths[-1] // z):,} block columns, past the limit of "
                f"{MAX_BLOCK_COLUMNS}"
            )
        return replace(
            self, lengths=lengths, k=k, z=z, max_edges=_checked_edges(self.max_edges, len(lengths)),
            girth=None if self.girth is None else checked_girth(self.girth, least=4),
            max_column_degree=_optional("max_column_degree", self.max_column_degree, 2, MAX_DV),
            max_row_degree=_optional("max_row_degree", self.max_row_degree, 2, MAX_DC),
        )  # fmt: skip

    @property
    def n(self) -> int:
        """The longest."""
        return self.lengths[-1]

    @property
    def column_degree(self) -> int:
        """The most that is allowed."""
        return self.max_column_degree or USUAL_COLUMN_DEGREE

    @property
    def rate(self) -> float:
        return self.k / self.n

    @property
    def is_nested(self) -> bool:
        """Whether it is for the search for families.

        The other suits one rate and an ideal decoder.
        """
        is_cut_short = self.errors_on == "information" and self.decoder.iterations < _FEW_ITERATIONS
        is_ideal = self.decoder.bits is None and self.channel.is_gaussian and not is_cut_short
        return len(self.lengths) > 1 or self.has_start or not is_ideal

    def link(self, member: Member, name: str = "") -> Link:
        return Link(name, member, self.decoder, self.channel, self.errors_on)


def checked_lengths(given: Any) -> tuple[int, ...]:
    listed = whole_numbers("n", given, "1560,2080,3120")
    lengths = tuple(whole_number("n", n, MIN_N, MAX_N) for n in listed)
    if not 1 <= len(lengths) <= MAX_LENGTHS:
        raise InputError(f"n takes from 1 to {MAX_LENGTHS} lengths, not {len(lengths)}")
    if list(lengths) != sorted(set(lengths)):
        raise InputError(f"the lengths must rise, and {', '.join(map(str, lengths))} do not")
    return lengths


def _check_size(n: int, k: int) -> None:
    if k >= n:
        raise InputError(f"k must be below n, but k = {k:,} and n = {n:,}")
    if min(k, n - k) < FEWEST_BITS:
        raise InputError(f"k and n - k must each be at least {FEWEST_BITS}, not {k} and {n - k}")
    if not LOWEST_RATE <= k / n <= HIGHEST_RATE:
        raise InputError(
            f"the rate k/n must be between {LOWEST_RATE} and {HIGHEST_RATE}, not {k / n:.3g}"
        )


def _optional(name: str, value: Any, low: int, high: int) -> int | None:
    return None if value is None else whole_number(name, value, low, high)


def _checked_edges(given: Any, count: int) -> tuple[int, ...] | None:
    if given is None:
        return None
    listed = whole_numbers("max_edges", given, "5408,8008")
    if len(listed) not in (1, count):
        raise InputError(
            f"max_edges takes one figure or {count}, one for each length, not {len(listed)}"
        )
    return tuple(whole_number("max_edges", own, 1, 10**9) for own in listed) * (
        count // len(listed)
    )
