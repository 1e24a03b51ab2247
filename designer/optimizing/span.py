"""The range of k and the rates that a table must serve, and the lifting sizes that follow."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, inf
from typing import Any, NamedTuple

import numpy as np

from ..codes.family import Family
from ..codes.retransmissions import circular_buffer
from ..codes.table import LARGEST_Z_OF_5G, Chain, Table, chains_up_to, length_at
from ..formats.text import plain_characters
from ..models.errors import InputError, whole_number

LOWEST_RATE, HIGHEST_RATE = Fraction("0.05"), Fraction("0.98")
MAX_RATES, MAX_Z, MAX_INFORMATION_COLUMNS = 16, 4096, 200
NO_LIMIT = 10**9
_FINEST_RATE = 100_000  # as a denominator; it makes 2/3 of the float that is nearest to that
# 5G's smaller graph has ten, and fewer leave too little choice. At the highest rate the default
# leaves four block rows, which is one more than the smallest core.
_USUAL_COLUMNS, _USUAL_PARITY_BLOCKS = 10, 4
# Two rows can share at most z columns without a 4-cycle, and two columns at most z rows. Below
# these limits only a graph that is too sparse to be of use could be lifted.
_SMALLEST_Z, _COLUMNS_PER_Z = 8, 2
_MEASURED_KS = 4  # both ends and two between; each one takes minutes to count at 1e-4


class Need(NamedTuple):
    """A code that sends this many blocks of parity may have at most these circulants and clocks."""

    blocks: int
    edges: int = NO_LIMIT
    clocks: int = NO_LIMIT


@dataclass(frozen=True)
class Span:
    """The `rates` fall, and the `needs` rise, with one for every code of the range."""

    least_k: int
    most_k: int
    rates: tuple[Fraction, ...]
    information_columns: int
    sizes: tuple[int, ...]
    bits_per_symbol: int = 1
    needs: tuple[Need, ...] = ()

    @classmethod
    def checked(
        cls, ks: tuple[int, int], rates: tuple[Fraction, ...], columns: Any, max_z: int | None,
        bits_per_symbol: int,
    ) -> "Span":  # fmt: skip
        """Of a user's values. It has no `needs` yet."""
        least, most = ks
        offered = sorted(z for chain in chains_up_to(max_z or LARGEST_Z_OF_5G) for z in chain)
        if not offered:
            raise InputError("the smallest lifting size is 2, so max_z must be at least that")
        if columns is None:
            for_the_rate = ceil(_USUAL_PARITY_BLOCKS * rates[0] / (1 - rates[0]))
            columns = max(_USUAL_COLUMNS, ceil(most / offered[-1]), for_the_rate)
            columns = min(columns, MAX_INFORMATION_COLUMNS)
        columns = whole_number("information_columns", columns, 2, MAX_INFORMATION_COLUMNS)
        if most > columns * offered[-1]:
            raise InputError(
                f"no lifting size serves k = {most:,}: {columns} information columns at the "
                f"largest z, which is {offered[-1]}, hold {columns * offered[-1]:,} bits. Raise "
                "--information-columns or --max-z"
            )
        first, last = (next(z for z in offered if columns * z >= k) for k in ks)
        if first < (smallest := max(_SMALLEST_Z, ceil(columns / _COLUMNS_PER_Z))):
            too_small = max(z for z in offered if z < smallest)
            raise InputError(
                f"no lifting size serves k = {least}: it would take z = {first}, and a table with "
                f"{columns} information columns needs z = {smallest} or more to keep 4-cycles out. "
                f"Start at k = {columns * too_small + 1}, or give fewer --information-columns"
            )
        sizes = tuple(z for z in offered if first <= z <= last)
        return cls(least, most, rates, columns, sizes, bits_per_symbol)

    @property
    def chains(self) -> tuple[Chain, ...]:
        whole = chains_up_to(self.sizes[-1])
        return tuple(filter(None, (tuple(z for z in own if z in self.sizes) for own in whole)))

    def z_for(self, k: int) -> int:
        return next(z for z in self.sizes if self.information_columns * z >= k)

    def ks_of(self, z: int) -> range:
        smaller = max((own for own in self.sizes if own < z), default=0)
        first = max(self.least_k, self.information_columns * smaller + 1)
        return range(first, min(self.most_k, self.information_columns * z) + 1)

    def lengths(self, k: int) -> tuple[int, ...]:
        return tuple(length_at(k, rate, self.bits_per_symbol) for rate in self.rates)

    @property
    def simulated_ks(self) -> tuple[int, ...]:
        """The two hardest: the smallest z, which has the most cycles; and the most fillers.

        Under QAM, fillers move the columns to other bits of a symbol, and so pull the graph their
        way. With the largest z as a third, the three have about the fillers of a usual k.
        """
        smallest = self.ks_of(self.sizes[0])[-1]
        emptiest = min(self.sizes[1:] or self.sizes, key=lambda z: self.ks_of(z)[0] / z)
        ks = {smallest, self.ks_of(emptiest)[0]}
        if self.bits_per_symbol > 2:
            ks.add(self.most_k)
        return tuple(sorted(ks))

    @property
    def measured_ks(self) -> tuple[int, ...]:
        ks = np.geomspace(self.least_k, self.most_k, _MEASURED_KS)
        return tuple(sorted({round(k) for k in ks.tolist()}))

    def table_like(self, family: Family) -> Table:
        """With that family's graph and orders, and with its shifts in every chain."""
        mother = family.mother
        shifts = [mother.edge_shifts] * len(self.chains)
        entries = np.column_stack([mother.edge_rows, mother.edge_columns, *shifts]).tolist()
        send_order = circular_buffer(family)[:: mother.z] // mother.z
        return Table(
            mother.J, mother.L, tuple(map(tuple, entries)), self.chains,
            tuple(send_order.tolist()), family.layer_order, self.least_k, self.most_k, self.rates,
        )  # fmt: skip


def checked_ks(given: Any) -> tuple[int, int] | None:
    """Both ends of a range, or None for a single k."""
    ends = given
    if isinstance(given, str) and ":" in given:
        try:
            ends = [int(word) for word in plain_characters(given).split(":")]
        except ValueError:
            ends = []
    elif not isinstance(given, list | tuple):
        return None
    if len(ends) != 2:
        raise InputError(f"a range of k has two whole numbers, as in 720:3840, not {given!r}")
    least, most = (whole_number("k", end, 1, 2**62) for end in ends)
    if least > most:
        raise InputError(f"a range of k starts with its smaller end, as in {most}:{least}")
    return least, most


def checked_rates(given: Any) -> tuple[Fraction, ...]:
    """Falling.

    >>> checked_rates("0.5,682.5/1024")
    (Fraction(1365, 2048), Fraction(1, 2))
    """
    if isinstance(given, str):
        given = plain_characters(given).strip("[] ").split(",")
    rates = set()
    for word in given if isinstance(given, Iterable) else [given]:
        above, slash, below = str(word).partition("/")
        try:
            value = float(above) / float(below if slash else 1)
        except (ValueError, ZeroDivisionError):
            raise InputError(
                f"a rate is a fraction or a decimal, as in 2/3, not {word!r}"
            ) from None
        rate = Fraction(value).limit_denominator(_FINEST_RATE) if -inf < value < inf else None
        if rate is None or not LOWEST_RATE <= rate <= HIGHEST_RATE:
            raise InputError(
                f"a rate must lie between {float(LOWEST_RATE)} and {float(HIGHEST_RATE)}, "
                f"not {word}"
            )
        rates.add(rate)
    if not 1 <= len(rates) <= MAX_RATES:
        raise InputError(f"rate takes from 1 to {MAX_RATES} rates, not {len(rates)}")
    return tuple(sorted(rates, reverse=True))
