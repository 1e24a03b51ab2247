"""A table: one base graph, with the shifts that lift it for every k in a range.

The lifting sizes come in chains, such as 72, 144 and 288. A chain has one set of shifts, which each
of its sizes takes mod z. A k gets the least size that holds it, and the spare bits are fillers.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from ..models.arrays import Array
from ..models.errors import InputError, whole_number
from ..models.protograph import Protograph, check_protograph_size
from .code import Code
from .decoder_spec import DecoderSpec
from .family import Family, checked_layer_order, ranges_of
from .matrix.circulants import MAX_LENGTH, check_code_size
from .retransmissions import version_starts

Chain = tuple[int, ...]
LARGEST_Z_OF_5G = 384


def chains_up_to(largest: int) -> tuple[Chain, ...]:
    """5G's rule for lifting sizes (3GPP TS 38.212, Table 5.3.2-1), in the order of its sets.

    >>> chains_up_to(10)
    ((2, 4, 8), (3, 6), (5, 10), (7,), (9,))
    """
    return tuple(
        tuple(first << power for power in range((largest // first).bit_length()))
        for first in (2, 3, 5, 7, 9, 11, 13, 15)
        if first <= largest
    )


def length_at(k: int, rate: Fraction, bits_per_symbol: int = 1) -> int:
    """The fewest whole symbols that keep to this rate.

    >>> length_at(8448, Fraction(948, 1024), 8)
    9128
    """
    return bits_per_symbol * ceil(k / rate / bits_per_symbol)


class Narrowing(NamedTuple):
    """Up to this k, the lifting size is chosen as if there were only these information columns."""

    most_k: int
    columns: int


@dataclass(frozen=True, repr=False)
class Table:
    """Each of the `entries` is a circulant: its row, its column, and its shift for each chain.

    The information columns come first. `send_order` lists the columns that are sent, and the others
    are punctured. The `rates`, if any, are those that the table was designed for, and they fall.
    """

    rows: int
    columns: int
    entries: tuple[tuple[int, ...], ...]
    chains: tuple[Chain, ...]
    send_order: tuple[int, ...]
    layer_order: tuple[int, ...]
    least_k: int
    most_k: int
    rates: tuple[Fraction, ...] = ()
    narrowings: tuple[Narrowing, ...] = ()
    decoder: DecoderSpec | None = None

    @property
    def information_columns(self) -> int:
        return self.columns - self.rows

    @property
    def punctured(self) -> tuple[int, ...]:
        return tuple(sorted(set(range(self.columns)) - set(self.send_order)))

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        return tuple(sorted(z for chain in self.chains for z in chain))

    @property
    def version_starts(self) -> tuple[int, ...]:
        """The places in `send_order` where the four redundancy versions start."""
        return version_starts(len(self.send_order))

    @cached_property
    def protograph(self) -> Protograph:
        matrix = np.zeros((self.rows, self.columns), np.int64)
        np.add.at(matrix, (self._entries[:, 0], self._entries[:, 1]), 1)
        return Protograph(matrix, self.punctured)

    @cached_property
    def _entries(self) -> Array:
        return np.array(self.entries, np.int64)

    def check_serves(self, k: int, name: str = "the table") -> None:
        if not self.least_k <= k <= self.most_k:
            raise InputError(f"{name} serves k from {self.least_k} to {self.most_k}, not {k}")

    def z_for(self, k: int) -> int:
        self.check_serves(k)
        narrower = [own.columns for own in self.narrowings if k <= own.most_k]
        used = min(narrower, default=self.information_columns)
        return next(z for z in self.sizes if used * z >= k)

    def mother(self, z: int) -> Code:
        """The whole graph at one of the lifting sizes."""
        if z not in self.sizes:
            raise InputError(f"{z} is none of the lifting sizes {list(self.sizes)}")
        chain = next(place for place, own in enumerate(self.chains) if z in own)
        rows, columns, shifts = self._entries[:, [0, 1, 2 + chain]].T
        return Code((self.rows, self.columns), z, rows, columns, shifts, self.punctured)

    def family(self, k: int, lengths: Iterable[int]) -> Family:
        """Its mother is the whole graph, so that a longer length sends further parity."""
        z = self.z_for(whole_number("k", k, 1, MAX_LENGTH))
        fillers = np.arange(k, self.information_columns * z)
        order = (np.array(self.send_order)[:, None] * z + np.arange(z)).ravel()
        return Family(
            self.mother(z), fillers=ranges_of(fillers),
            transmit=ranges_of(order[~np.isin(order, fillers)]), layer_order=self.layer_order,
            lengths=lengths, decoder=self.decoder,
        )  # fmt: skip

    def summary(self) -> str:
        rates = f", at the rates {', '.join(map(str, self.rates))}" if self.rates else ""
        return (
            f"k from {self.least_k} to {self.most_k}{rates}; {self.rows}×{self.columns} blocks "
            f"with {len(self.entries)} circulants, and z from {self.sizes[0]} to {self.sizes[-1]}"
        )

    def __repr__(self) -> str:
        return f"<Table for {self.summary()}>"

    def to_json(self) -> dict[str, Any]:
        return {
            "rows": self.rows,
            "columns": self.columns,
            "k": [self.least_k, self.most_k],
            "rates": [[rate.numerator, rate.denominator] for rate in self.rates],
            "chains": [list(chain) for chain in self.chains],
            "narrowings": [list(own) for own in self.narrowings],
            "punctured": list(self.punctured),
            "send_order": list(self.send_order),
            "version_starts": list(self.version_starts),
            "layer_order": list(self.layer_order),
            "decoder": self.decoder and self.decoder.to_json(),
            "entries": [list(entry) for entry in self.entries],
        }

    @classmethod
    def from_json(cls, saved: Any) -> "Table":
        """Of a user's values. What `to_json` derives may be missing, but must not disagree."""
        try:
            rows = whole_number("the rows", saved["rows"], 1, MAX_LENGTH)
            columns = whole_number("the columns", saved["columns"], rows + 1, MAX_LENGTH)
            check_protograph_size(rows, columns)
            least_k, most_k = _numbers("k", saved["k"], 1)
            rates = (Fraction(*_numbers("rates", own, 1)) for own in saved.get("rates", ()))
            narrowings = (_numbers("narrowings", own, 1) for own in saved.get("narrowings", ()))
            decoder = saved.get("decoder")
            table = cls(
                rows, columns, tuple(_numbers("entries", own) for own in saved["entries"]),
                tuple(_numbers("chains", own, 1) for own in saved["chains"]),
                _numbers("send_order", saved["send_order"]),
                checked_layer_order(saved["layer_order"], rows), least_k, most_k,
                tuple(sorted(rates, reverse=True)), tuple(Narrowing(*own) for own in narrowings),
                None if decoder is None else DecoderSpec.from_json(decoder),
            )  # fmt: skip
        except InputError:
            raise
        except KeyError as missing:
            raise InputError(f"the table has no {missing}") from None
        except (AttributeError, TypeError, ValueError):
            raise InputError("the table is damaged: one of its lists has the wrong shape") from None
        table._check()
        for key in ("punctured", "version_starts"):
            if saved.get(key, derived := list(getattr(table, key))) != derived:
                raise InputError(f"with this order of sending, {key} should be {derived}")
        return table

    def _check(self) -> None:
        if not self.chains or not all(self.chains) or len(set(self.sizes)) < len(self.sizes):
            raise InputError("a table needs lifting sizes, each of them in one chain")
        if {len(entry) for entry in self.entries} != {2 + len(self.chains)}:
            raise InputError(
                f"each entry needs a row, a column and {len(self.chains)} shifts, one for a chain"
            )
        order = self.send_order
        if not order or len(set(order)) < len(order) or max(order) >= self.columns:
            raise InputError(f"send_order must list columns below {self.columns}, each once")
        largest, information = self.sizes[-1], self.information_columns
        check_code_size(self.rows * largest, self.columns * largest)
        holds = [(self.most_k, information), *self.narrowings]
        if any(k > columns * largest or columns > information for k, columns in holds):
            raise InputError(f"its information columns at z = {largest} can't hold its largest k")
        if self.least_k > self.most_k:
            raise InputError(f"its range of k, from {self.least_k} to {self.most_k}, is empty")
        for z in self.sizes:
            self.mother(z)  # which refuses an entry outside the graph, and a circulant given twice


def _numbers(name: str, values: Any, least: int = 0) -> tuple[int, ...]:
    return tuple(whole_number(f"a number in {name}", own, least, MAX_LENGTH) for own in values)
