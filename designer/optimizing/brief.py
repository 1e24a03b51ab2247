"""What the user asked for: the cases to design for, and the limits."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil
from typing import Any

from ..analysis.pipeline.cost import MAX_ITERATIONS, MAX_LATENCY
from ..channels.channel import AWGN, Channel, check_fits_symbols
from ..codes.decoder_spec import DecoderSpec
from ..codes.family import Member
from ..formats.text import whole_numbers
from ..lifting.avoiding.avoid import MAX_DISTANCE
from ..models.errors import InputError, flag, one_of, positive_number, whole_number
from ..models.parameters import MAX_DC, MAX_DV, checked_girth
from ..simulation.link import DEFAULT_DECODER, Link, frame_effort
from ..simulation.points import ERRORS_ON
from ..standards.base import Size
from .span import HIGHEST_RATE, LOWEST_RATE, MAX_Z, NO_LIMIT, Need, Span

# The stated limits of `optimize`: the range in which its models and its efforts have been tried.
MIN_N, MAX_N, MAX_LENGTHS, MAX_ITERATION_COUNTS = 32, 200_000, 16, 8
FEWEST_BITS = 8  # of information, and of parity
MAX_BLOCK_COLUMNS = 400
LOWEST_TARGET, HIGHEST_TARGET = 1e-15, 0.1
USUAL_COLUMN_DEGREE = 20  # heavier columns gain next to nothing, and hardware pays for them
USUAL_INFORMATION_DEGREE = 3  # columns of degree 2 would close a ring, which is a light word
_FEW_ITERATIONS = 20  # below this, most lost frames were still on their way to the right word
USUAL_EDGES_PER_BIT = 3.7  # of 5G's codes and ours


@dataclass(frozen=True)
class Case:
    """One way in which the design will be used, and how much that matters."""

    k: int
    n: int
    decoder: DecoderSpec = DEFAULT_DECODER
    channel: Channel = AWGN
    errors_on: str = "all"
    weight: float = 1.0

    @property
    def size(self) -> Size:
        return Size(self.n, self.k)

    @property
    def rate(self) -> float:
        return self.k / self.n

    @property
    def is_cut_short(self) -> bool:
        return self.errors_on == "information" and self.decoder.iterations < _FEW_ITERATIONS

    @property
    def is_ideal(self) -> bool:
        """Whether the size of an error tells its kind, as it does when nothing hinders decoding."""
        return self.decoder.bits is None and self.channel.is_bitwise and not self.is_cut_short

    def link(self, member: Member, name: str = "") -> Link:
        return Link(name, member, self.decoder, self.channel, self.errors_on)

    def usual_effort(self, iterations: float) -> float:
        """For a frame that takes up to this many iterations, with a code of the usual density."""
        updates = min(iterations, self.decoder.iterations) * USUAL_EDGES_PER_BIT * self.n
        return frame_effort(self.decoder, self.channel, self.n, updates)


@dataclass(frozen=True)
class Brief:
    """The `cases` rise by k, by length and by iterations.

    `max_edges` and `max_clocks` have one for each length. The clocks are at the most iterations.
    Only a table has cases of more than one k. They stand for all of its `span`.
    `min_column_degree` is for the information columns, in every member.
    """

    cases: tuple[Case, ...]
    z: int | None = None
    girth: int | None = None
    max_column_degree: int | None = None
    no_puncture: bool = False
    single_edges: bool = False
    dual_diagonal: bool = False
    target_fer: float = 1e-4
    max_edges: tuple[int, ...] | None = None
    max_row_degree: int | None = None
    has_start: bool = False
    max_z: int | None = None
    latency: int | None = None
    max_clocks: tuple[int, ...] | None = None
    span: Span | None = None
    min_column_degree: int | None = None
    min_distance: int | None = None

    @classmethod
    def of(
        cls, lengths: Iterable[int], k: int, *, decoder: DecoderSpec = DEFAULT_DECODER,
        iterations: Iterable[int] = (), channel: Channel = AWGN, errors_on: str = "all",
        **limits: Any,
    ) -> "Brief":  # fmt: skip
        """With a case for each length and each iteration count."""
        decoders = [replace(decoder, iterations=count) for count in iterations] or [decoder]
        cases = (Case(k, n, own, channel, errors_on) for n in lengths for own in decoders)
        return cls(tuple(cases), **limits)

    def checked(self) -> "Brief":
        """Of a user's values."""
        k, lengths = self.k, self.lengths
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
        if z is not None and z > (self.max_z or z):
            raise InputError(f"z = {z} is above max_z = {self.max_z}")
        if (largest := z or self.max_z) and lengths[-1] > MAX_BLOCK_COLUMNS * largest:
            raise InputError(
                f"z = {largest} gives {ceil(lengths[-1] / largest):,} block columns, past the "
                f"limit of {MAX_BLOCK_COLUMNS}"
            )
        if self.latency is None and self.max_clocks is not None:
            raise InputError("max_clocks are those of a pipelined decoder, so give its latency")
        if self.latency is not None and self.decoder.schedule != "layered":
            raise InputError("a latency is for a layered decoder: give bits, or that schedule")
        if self.latency is not None:
            whole_number("with a latency, iterations", self.decoder.iterations, 1, MAX_ITERATIONS)
        return replace(
            self, z=z, max_edges=_for_each_length("max_edges", self.max_edges, len(lengths)),
            max_clocks=_for_each_length("max_clocks", self.max_clocks, len(lengths)),
            latency=_optional("latency", self.latency, 1, MAX_LATENCY),
            single_edges=self.single_edges or self.latency is not None,
            girth=None if self.girth is None else checked_girth(self.girth, least=4),
            max_column_degree=_optional("max_column_degree", self.max_column_degree, 2, MAX_DV),
            max_row_degree=_optional("max_row_degree", self.max_row_degree, 2, MAX_DC),
            min_column_degree=_optional("min_column_degree", self.min_column_degree, 1, MAX_DV),
            min_distance=_optional("min_distance", self.min_distance, 1, MAX_DISTANCE),
        )  # fmt: skip

    @property
    def lengths(self) -> tuple[int, ...]:
        """At the largest k."""
        return tuple(size.n for size in self.sizes if size.k == self.k)

    @property
    def sizes(self) -> tuple[Size, ...]:
        return tuple(dict.fromkeys(case.size for case in self.cases))

    @property
    def table_span(self) -> Span:
        assert self.span is not None
        return self.span

    @property
    def iterations(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(case.decoder.iterations for case in self.cases))

    @property
    def k(self) -> int:
        """The largest."""
        return self.cases[-1].k

    @property
    def n(self) -> int:
        """The longest."""
        return self.cases[-1].n

    @property
    def decoder(self) -> DecoderSpec:
        """With the most iterations."""
        return self.cases[-1].decoder

    @property
    def channel(self) -> Channel:
        return self.cases[-1].channel

    @property
    def errors_on(self) -> str:
        return self.cases[-1].errors_on

    @property
    def column_degree(self) -> int:
        """The most that is allowed."""
        return self.max_column_degree or max(USUAL_COLUMN_DEGREE, self.information_degree)

    @property
    def information_degree(self) -> int:
        """The least that the search gives a column of information."""
        return max(USUAL_INFORMATION_DEGREE, self.min_column_degree or 0)

    def with_arithmetic(self, spec: DecoderSpec) -> "Brief":
        """Every case gets this decoder, but keeps its iterations."""
        cases = (
            replace(case, decoder=replace(spec, iterations=case.decoder.iterations))
            for case in self.cases
        )
        return replace(self, cases=tuple(cases))

    def over(self, span: Span) -> "Brief":
        """The same decoders and limits, for a table. None of its sizes may have a 4-cycle."""
        cases = (case for k in span.simulated_ks for case in self._cases_at(span, k))
        return replace(self, cases=tuple(cases), span=span, girth=max(self.girth or 0, 6))

    def for_k(self, k: int) -> "Brief":
        """What a table's code must meet at one k."""
        span = self.table_span
        z, by_blocks = span.z_for(k), {need.blocks: need for need in span.needs}
        needs = [by_blocks[ceil((n - k) / z)] for n in span.lengths(k)]
        return replace(
            self, cases=self._cases_at(span, k), z=z, span=None,
            max_edges=tuple(z * need.edges for need in needs),
            max_clocks=None if self.latency is None else tuple(need.clocks for need in needs),
        )  # fmt: skip

    def _cases_at(self, span: Span, k: int) -> tuple[Case, ...]:
        one_size = [self.cases[place] for place in self.places_of(self.sizes[0])]
        return tuple(replace(case, k=k, n=n) for n in span.lengths(k) for case in one_size)

    def information_blocks(self, z: int) -> int:
        return self.span.information_columns if self.span else ceil(self.k / z)

    def needs(self, z: int) -> tuple[Need, ...]:
        """Those of each length, or of every code of a table."""
        if self.span is not None:
            needs = self.span.needs
        else:
            no_limits = [NO_LIMIT] * len(self.lengths)
            edges = [most // z for most in self.max_edges or ()] or no_limits
            blocks = [ceil((n - self.k) / z) for n in self.lengths]
            needs = tuple(map(Need, blocks, edges, self.max_clocks or no_limits))
        return tuple(need._replace(edges=min(need.edges, self._reads(need))) for need in needs)

    def _reads(self, need: Need) -> int:
        """The most in an iteration: each takes a clock, and the latency follows the last."""
        if self.latency is None or need.clocks == NO_LIMIT:
            return NO_LIMIT
        return max(0, need.clocks - self.latency) // self.decoder.iterations

    def places_of(self, size: Size) -> list[int]:
        """Of this size's cases."""
        return [place for place, case in enumerate(self.cases) if case.size == size]

    def share_of(self, place: int) -> float:
        """Of the effort for counting. It goes by length, so that each case gets as many frames."""
        return self.cases[place].n / sum(case.n for case in self.cases)

    def link(self, member: Member, name: str = "") -> Link:
        """It counts for all of this member's cases at once."""
        return Link(name, member, self.decoder, self.channel, self.errors_on, self.iterations[:-1])


def checked_iterations(given: Any) -> tuple[int, ...]:
    """Rising, and empty if none were given."""
    if given is None:
        return ()
    listed = whole_numbers("iterations", given, "5,10,15")
    counts = sorted({whole_number("iterations", count, 1, 100_000) for count in listed})
    if not 1 <= len(counts) <= MAX_ITERATION_COUNTS:
        raise InputError(f"iterations takes from 1 to {MAX_ITERATION_COUNTS} counts")
    return tuple(counts)


def checked_lengths(given: Any) -> tuple[int, ...]:
    listed = whole_numbers("n", given, "1560,2080,3120")
    lengths = tuple(whole_number("n", n, MIN_N, MAX_N) for n in listed)
    if not 1 <= len(lengths) <= MAX_LENGTHS:
        raise InputError(f"n takes from 1 to {MAX_LENGTHS} lengths, not {len(lengths)}")
    if list(lengths) != sorted(set(lengths)):
        raise InputError(f"the lengths must rise, and {', '.join(map(str, lengths))} do not")
    return lengths


def checked_max_z(given: Any) -> int | None:
    return _optional("max_z", given, 1, MAX_Z)


def check_span(span: Span) -> None:
    """Against the limits of `optimize`, at both of its ends."""
    for k in (span.least_k, span.most_k):
        if len(set(lengths := span.lengths(k))) < len(lengths):
            raise InputError(f"at k = {k}, two of the rates give the same length")
        for n in checked_lengths(lengths):
            _check_size(n, k)
    if (columns := ceil(span.information_columns / span.rates[-1])) > MAX_BLOCK_COLUMNS:
        raise InputError(
            f"{span.information_columns} information columns at the rate {span.rates[-1]} give "
            f"{columns:,} block columns, past the limit of {MAX_BLOCK_COLUMNS}"
        )


def _check_size(n: int, k: int) -> None:
    if k >= n:
        raise InputError(f"k must be below n, but k = {k:,} and n = {n:,}")
    if min(k, n - k) < FEWEST_BITS:
        raise InputError(f"k and n - k must each be at least {FEWEST_BITS}, not {k} and {n - k}")


def check_rates(k: int, lengths: Iterable[int]) -> None:
    for n in lengths:
        if k < n and not LOWEST_RATE <= Fraction(k, n) <= HIGHEST_RATE:
            raise InputError(
                f"the rate k/n must be between {float(LOWEST_RATE)} and {float(HIGHEST_RATE)}, not "
                f"{k / n:.3g}"
            )


def _optional(name: str, value: Any, low: int, high: int) -> int | None:
    return None if value is None else whole_number(name, value, low, high)


def _for_each_length(name: str, given: Any, count: int) -> tuple[int, ...] | None:
    if given is None:
        return None
    listed = whole_numbers(name, given, "5408,8008")
    if len(listed) not in (1, count):
        raise InputError(
            f"{name} takes one figure or {count}, one for each length, not {len(listed)}"
        )
    return tuple(whole_number(name, own, 1, NO_LIMIT) for own in listed) * (count // len(listed))
