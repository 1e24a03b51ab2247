"""A design: a mother code, the way it is sent, and the decoder that it was made for.

The way it is sent says which bits are fixed at zero, and which go out in what order. A single code
is a family of one member.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..models.arrays import Array
from ..models.errors import InputError, whole_number
from .code import Code
from .decoder_spec import DecoderSpec
from .matrix.circulants import MAX_LENGTH

Ranges = tuple[tuple[int, int], ...]  # each is half open: (start, stop)


@dataclass(frozen=True, eq=False)
class Member:
    """One length of a family, as a decoder meets it.

    `code` is the mother's first rows and columns, so a bit has the same number in both. `sent`
    lists the bits in the order of sending, and holds a repeated bit more than once. `versions` has
    the redundancy version of each transmission in which they go out.
    """

    code: Code
    fillers: Array
    sent: Array
    layer_order: tuple[int, ...]
    versions: tuple[int, ...] = (0,)

    @classmethod
    def of(cls, code: Code) -> "Member":
        return Family.of(code).member()

    @property
    def n(self) -> int:
        return len(self.sent)

    @property
    def k(self) -> int:
        if self.information_is_first:
            return len(self.unfilled) - self.code.m
        return self.shortened.k if len(self.fillers) else self.code.k

    @property
    def information_is_first(self) -> bool:
        """Whether the last m bits are the parity, and none of them a filler."""
        code = self.code
        return self.fillers.max(initial=-1) < code.n - code.m and code.parity_is_last

    @property
    def rate(self) -> float:
        return self.k / self.n

    @property
    def hidden(self) -> int:
        """The dimension of the codewords that lie wholly in the bits that are not sent."""
        unsent = self.unfilled[self.copies[self.unfilled] == 0]
        if self.is_plain or not len(unsent):
            return self.code.hidden
        return Code.from_matrix(self.code.to_sparse()[:, unsent]).k

    @cached_property
    def copies(self) -> Array:
        """How often each bit of `code` is sent."""
        return np.bincount(self.sent, minlength=self.code.n)

    @cached_property
    def unfilled(self) -> Array:
        """The bits of `code` that are not fillers."""
        return np.delete(np.arange(self.code.n), self.fillers)

    def combined(self, received: Array) -> Array:
        """From a column of LLRs for each bit sent, one for each bit of `code`. Repeats add up."""
        if self._runs == ((0, self.code.n),):
            return received
        llrs, taken = np.zeros((len(received), self.code.n), received.dtype), 0
        has_repeats = self.copies.max() > 1
        for start, stop in self._runs:
            run = received[:, taken : taken + stop - start]
            llrs[:, start:stop] = llrs[:, start:stop] + run if has_repeats else run
            taken += stop - start
        return llrs

    @cached_property
    def _runs(self) -> Ranges:
        return ranges_of(self.sent)

    @cached_property
    def is_plain(self) -> bool:
        """Whether `code` says it all: no fillers, and its sent blocks go out once, in order."""
        in_order = np.flatnonzero(self.code.transmitted())
        return not len(self.fillers) and np.array_equal(self.sent, in_order)

    @cached_property
    def shortened(self) -> Code:
        """`code` without the fillers' columns, and punctured bit by bit. It ignores repetition.

        It has z = 1, unless every block is wholly filled, wholly sent or wholly unsent.
        """
        code, z = self.code, self.code.z
        kept = np.ones(code.n, bool)
        kept[self.fillers] = False
        unsent = kept & (self.copies == 0)
        whole_blocks = all(np.array_equal(bits, np.repeat(bits[::z], z)) for bits in (kept, unsent))
        if not whole_blocks:
            punctured = np.flatnonzero(unsent[kept]).tolist()
            return Code.from_matrix(code.to_sparse()[:, np.flatnonzero(kept)], punctured)
        return _blocks_of(code, code.J, kept[::z], unsent[::z])

    @cached_property
    def flat(self) -> Code:
        """`shortened`, for tools that know no rate matching.

        If the only unsent bits are the end of the last block, each goes together with one of its
        checks, which is first added to its others. Every column that is left is then sent.
        """
        code, z = self.code, self.code.z
        spare = self.unfilled[self.copies[self.unfilled] == 0]
        last_edges = np.flatnonzero(code.edge_columns == code.L - 1)
        circulants_in_row = np.bincount(code.edge_rows[last_edges], minlength=code.J)
        alone = last_edges[circulants_in_row[code.edge_rows[last_edges]] == 1]
        if not 0 < len(spare) < z or spare[0] < code.n - z or not len(alone):
            return self.shortened
        spare_checks = code.edge_rows[alone[0]] * z + (spare - code.edge_shifts[alone[0]]) % z
        matrix = code.to_sparse()
        matrix = matrix + matrix[:, spare] @ matrix[spare_checks]
        matrix.data %= 2
        checks = np.delete(np.arange(code.m), spare_checks)
        return Code.from_matrix(matrix[checks][:, np.setdiff1d(self.unfilled, spare)])

    def identity(self) -> bytes:
        """Bytes that are equal exactly for the same code, sent the same way."""
        if self.is_plain and len(self.versions) == 1:
            return self.code.identity()
        parts = [np.array([-len(self.versions), len(self.fillers)]), self.fillers, self.sent]
        return self.code.identity() + np.concatenate(parts).astype("<i8").tobytes()


class Family(Code):
    """As a `Code` it is its longest member's matrix, fillers' columns and all.

    `fillers` and `transmit` are ranges of the mother's columns; a member sends the first n.
    `transmit` defaults to every bit that is neither punctured nor a filler, `layer_order` to the
    block rows from the top, and `lengths` to all of `transmit`. The mother's punctured blocks
    become those that are never sent, leaving aside blocks of fillers. Given a family in place of a
    mother, the defaults are that family's.

    >>> family = Family(Code.from_matrix([[1, 1, 1, 0], [1, 0, 0, 1]]), lengths=[3, 4])
    >>> [(member.n, member.k, member.code.J) for member in family.members]
    [(3, 2, 1), (4, 2, 2)]
    """

    mother: Code
    fillers: Ranges
    transmit: Ranges
    layer_order: tuple[int, ...]
    lengths: tuple[int, ...]
    decoder: DecoderSpec | None

    def __init__(
        self,
        mother: Code,
        *,
        fillers: Iterable[Iterable[int]] | None = None,
        transmit: Iterable[Iterable[int]] | None = None,
        layer_order: Iterable[int] | None = None,
        lengths: Iterable[int] | None = None,
        decoder: DecoderSpec | None = None,
    ) -> None:
        if isinstance(mother, Family):
            fillers = mother.fillers if fillers is None else fillers
            transmit = mother.transmit if transmit is None else transmit
            layer_order = mother.layer_order if layer_order is None else layer_order
            lengths = mother.lengths if lengths is None else lengths
            decoder = decoder or mother.decoder
            mother = mother.mother
        self.decoder = None if decoder == DecoderSpec() else decoder
        filled = () if fillers is None else fillers
        self._filled = np.zeros(mother.n, bool)
        self._filled[positions(_checked_ranges("fillers", filled, mother.n))] = True
        self.fillers = ranges_of(np.flatnonzero(self._filled))
        if transmit is None:
            transmit = ranges_of(np.flatnonzero(mother.transmitted() & ~self._filled))
        self._order = positions(_checked_ranges("transmit", transmit, mother.n))
        self.transmit = ranges_of(self._order)
        if not len(self._order):
            raise InputError("no bit of the code is sent")
        if len(both := self._order[self._filled[self._order]]):
            raise InputError(f"bit {both[0]} is both in fillers and in transmit")
        unsent = self._unsent_blocks(self._order, mother.z)
        self.mother = _blocks_of(mother, mother.J, np.ones(mother.L, bool), unsent)
        given = [len(self._order)] if lengths is None else lengths
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError(f"the lengths must be a list, not {given!r}")
        self.lengths = tuple(whole_number("a length", n, 1, MAX_LENGTH) for n in given)
        if not self.lengths or list(self.lengths) != sorted(set(self.lengths)):
            raise InputError(f"the lengths must rise, and {list(self.lengths)} do not")
        longest = self._matrix_for(np.resize(self._order, self.lengths[-1]))
        used = (self._matrix_for(np.resize(self._order, n)).J for n in self.lengths)
        self.layer_order = checked_layer_order(layer_order, mother.J, used)
        edges = longest.edge_rows, longest.edge_columns, longest.edge_shifts
        super().__init__((longest.J, longest.L), longest.z, *edges, longest.punctured)

    @classmethod
    def of(cls, code: Code) -> "Family":
        return code if isinstance(code, Family) else cls(code)

    @classmethod
    def from_settings(cls, mother: Code, settings: Mapping[str, Any]) -> "Family":
        """From the keys that `settings` gives, any of which may be missing."""
        decoder = settings.get("decoder")
        return cls(
            mother,
            fillers=settings.get("fillers", ()),
            transmit=settings.get("transmit"),
            layer_order=settings.get("layer_order"),
            lengths=settings.get("lengths"),
            decoder=None if decoder is None else DecoderSpec.from_json(decoder),
        )

    def settings(self) -> dict[str, Any]:
        """All that a file must hold besides the mother."""
        return {
            **({"decoder": self.decoder.to_json()} if self.decoder else {}),
            "fillers": [list(pair) for pair in self.fillers],
            "transmit": [list(pair) for pair in self.transmit],
            "layer_order": list(self.layer_order),
            "lengths": list(self.lengths),
        }

    def design_json(self) -> dict[str, Any]:
        members = [{"n": m.n, "rows": m.code.J, "edges": m.code.ones} for m in self.members]
        return {"mother": self.mother.to_json(), **self.settings(), "members": members}

    @cached_property
    def members(self) -> tuple[Member, ...]:
        return tuple(map(self._member, self.lengths))

    @cached_property
    def whole(self) -> Member:
        """It sends all of `transmit` once, so its matrix holds that of every length."""
        return self.member(len(self._order))

    @property
    def k(self) -> int:
        return self.member().k

    @property
    def sent(self) -> int:
        return self.lengths[-1]

    @cached_property
    def hidden(self) -> int:
        return self.member().hidden

    def transmitted(self) -> Array:
        return self.member().copies > 0

    @property
    def is_plain(self) -> bool:
        """Whether the mother says all that there is to say of how it is sent."""
        in_order = self.layer_order == tuple(range(self.mother.J))
        return in_order and self.lengths == (self.mother.sent,) and self.member().is_plain

    def member(self, n: int | None = None) -> Member:
        """It sends the first n bits of `transmit`, wrapping round. The default is the longest."""
        n = self.lengths[-1] if n is None else whole_number("the bits sent", n, 1, MAX_LENGTH)
        return self.members[self.lengths.index(n)] if n in self.lengths else self._member(n)

    def changed(
        self, *, mother: Code | None = None, layer_order: Iterable[int] | None = None,
        lengths: Iterable[int] | None = None, decoder: DecoderSpec | None = None,
    ) -> "Family":  # fmt: skip
        """The same but for whatever is given."""
        return Family(
            mother or self.mother, fillers=self.fillers, transmit=self.transmit,
            layer_order=self.layer_order if layer_order is None else layer_order,
            lengths=self.lengths if lengths is None else lengths, decoder=decoder or self.decoder,
        )  # fmt: skip

    def trimmed(self) -> "Family":
        """Without the mother's rows and columns that no member uses."""
        if self.J == self.mother.J:
            return self
        return Family(
            self.member().code, fillers=self.fillers,
            transmit=ranges_of(self._order[self._order < self.n]),
            layer_order=self.member().layer_order, lengths=self.lengths, decoder=self.decoder,
        )  # fmt: skip

    def with_punctured(self, blocks: Iterable[int]) -> "Family":
        """These blocks are not sent. Those that were punctured until now are sent first.

        The lengths stay, unless the only one is all that there is to send.
        """
        z, blocks = self.z, list(blocks)
        freed = [l for l in self.mother.punctured if l not in blocks]
        bits = positions(tuple((l * z, (l + 1) * z) for l in freed))
        order = np.concatenate([bits[~self._filled[bits]], self._order])
        order = order[~np.isin(order // z, blocks)]
        if (np.diff(self._order) > 0).all():
            order.sort()
        sends_all = self.lengths == (len(self._order),)
        if not sends_all and len(order) < min(self.lengths[-1], len(self._order)):
            raise InputError(
                f"that puncturing leaves {len(order)} bits to send, and the longest member needs "
                f"{self.lengths[-1]}"
            )
        return Family(
            self.mother, fillers=self.fillers, transmit=ranges_of(order),
            layer_order=self.layer_order, lengths=None if sends_all else self.lengths,
            decoder=self.decoder,
        )  # fmt: skip

    def _member(self, n: int) -> Member:
        return self.member_sending(np.resize(self._order, n))

    def member_sending(self, sent: Array) -> Member:
        """These columns of the mother, in this order."""
        code = self._matrix_for(sent)
        layer_order = tuple(row for row in self.layer_order if row < code.J)
        return Member(code, np.flatnonzero(self._filled), sent, layer_order)

    def _matrix_for(self, sent: Array) -> Code:
        mother = self.mother
        unsent = self._unsent_blocks(sent, mother.z)
        # A last row with an unsent last column of its own tells the other bits nothing.
        rows, columns = mother.J, mother.L
        while rows > 1 and unsent[columns - 1] and columns - 1 not in mother.punctured:
            its_rows = mother.edge_rows[mother.edge_columns == columns - 1]
            has_fillers = self._filled[(columns - 1) * mother.z : columns * mother.z].any()
            if its_rows[its_rows < rows].tolist() != [rows - 1] or has_fillers:
                break
            rows, columns = rows - 1, columns - 1
        return _blocks_of(mother, rows, np.arange(mother.L) < columns, unsent)

    def _unsent_blocks(self, sent: Array, z: int) -> Array:
        unsent = self._filled.reshape(-1, z).sum(axis=1) < z
        unsent[sent // z] = False
        return unsent

    def identity(self) -> bytes:
        """Equal for the same code, sent the same way. The decoder is no part of it."""
        if self.is_plain:
            return self.mother.identity()
        sending = self.fillers, self.transmit, self.layer_order, self.lengths
        return self.mother.identity() + repr(sending).encode()

    def __repr__(self) -> str:
        sizes = f"{self.mother.J}×{self.mother.L} blocks of z = {self.z}"
        return f"<Family of lengths {list(self.lengths)}, from a mother of {sizes}>"


def positions(ranges: Ranges) -> Array:
    return np.concatenate([np.arange(0), *(np.arange(start, stop) for start, stop in ranges)])


def ranges_of(bits: Array) -> Ranges:
    """
    >>> ranges_of(np.array([4, 5, 6, 0, 1]))
    ((4, 7), (0, 2))
    """
    runs = np.split(bits, np.flatnonzero(np.diff(bits) != 1) + 1)
    return tuple((int(run[0]), int(run[-1]) + 1) for run in runs if len(run))


def checked_layer_order(
    order: Iterable[int] | None, rows: int, used: Iterable[int] = ()
) -> tuple[int, ...]:
    """`used` has the rising numbers of rows that the members use.

    One member's order will do, as that is what `simulate` prints. The other rows then follow it.
    """
    if order is None:
        return tuple(range(rows))
    if isinstance(order, str) or not isinstance(order, Iterable):
        raise InputError(f"the layer order must be a list of block rows, not {order!r}")
    layers = tuple(whole_number("a row of the layer order", row, 0, rows - 1) for row in order)
    listed = max(layers, default=0) + 1
    if listed < rows and listed not in (counts := list(used)):
        listed = max(listed, max(counts, default=rows))
    times = np.bincount(np.array(layers, np.int64), minlength=listed)
    if len(wrong := np.flatnonzero(times != 1)):
        raise InputError(
            f"the layer order must be a permutation of the block rows 0 to {listed - 1}, but has "
            f"row {wrong[0]} {times[wrong[0]]} times"
        )
    return (*layers, *range(listed, rows))


def _checked_ranges(name: str, ranges: Iterable[Iterable[int]], n: int) -> Ranges:
    try:
        pairs = [(start, stop) for start, stop in ranges]
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a list of pairs [start, stop]") from None
    for start, stop in pairs:
        whole_number(f"a start in {name}", start, 0, n)
        whole_number(f"a stop in {name}", stop, start, n)
    if sum(stop - start for start, stop in pairs) > MAX_LENGTH:
        raise InputError(f"{name} is past the limit of {MAX_LENGTH:,} bits")
    return tuple(pairs)


def _blocks_of(code: Code, rows: int, columns: Array, punctured: Array) -> Code:
    """The first block rows, and the block columns marked in `columns`."""
    blocks = tuple(np.flatnonzero(punctured[columns]).tolist())
    if rows == code.J and columns.all() and blocks == code.punctured:
        return code  # with the rank and girth that it may know already
    return code.blocks(np.flatnonzero(columns), rows, blocks)
