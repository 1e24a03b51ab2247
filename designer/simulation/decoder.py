"""`Decoder`: belief propagation on a user's own LLRs."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..codes.family import Member
from ..codes.retransmissions import Transmission, checked_versions, member_after
from ..decoding.asked import AskedDecoder
from ..decoding.fixed_point import FixedPointDecoder
from ..decoding.floating import FloatDecoder
from ..decoding.graph import checks_in_order
from ..formats.reading import load_family
from ..formats.text import whole_numbers
from ..models.arrays import Array
from ..models.errors import InputError, flag
from .arithmetic import settled_decoder
from .encoder import information_of
from .link import decoder_of


@dataclass(frozen=True)
class Decoded:
    """A row per frame. `converged` says that the word has the syndrome that was asked for.

    `beliefs` are LLRs, or in fixed point whole steps. `messages` are the information bits.
    """

    words: Array
    iterations: Array
    converged: Array
    beliefs: Array
    _owner: "Decoder" = field(repr=False, compare=False)

    @property
    def messages(self) -> Array:
        return self.words[:, self._owner.information_positions]


class Decoder:
    """Threads can share one.

    >>> Decoder([[1, 1, 0], [0, 1, 1]]).decode([[-2.0, 0.5, -1.0]]).words.tolist()
    [[1, 1, 1]]
    """

    def __init__(
        self,
        code: Any,
        *,
        decoder: str | None = None,
        schedule: str | None = None,
        iterations: int | None = None,
        scale: float | None = None,
        offset: float | None = None,
        bits: Iterable[int] | str | None = None,
        step: float | None = None,
        layer_order: Iterable[int] | str | None = None,
        early_stop: bool = True,
    ) -> None:
        """The keywords are `simulate`'s, and `name` says what they came to.

        By default it is the design's own decoder, or else flooding sum-product in floating point.
        """
        family = load_family(code)
        if layer_order is not None:
            family = family.changed(layer_order=whole_numbers("layer_order", layer_order, "2,0,1"))
        asked = AskedDecoder(
            decoder, schedule, iterations, scale, offset, bits, step, layer_order is not None
        )
        spec = settled_decoder(asked.over(family.decoder), family.members)
        self._spec = replace(spec, early_stop=flag("early_stop", early_stop))
        self.code, self.name = family, self._spec.key
        self.schedule, self.iterations = spec.schedule, spec.iterations
        # Each member holds the mother's first columns, so their number says which rows it uses.
        self._by_columns = {member.code.n: member for member in (family.whole, *family.members)}
        self._decoders: dict[int, FloatDecoder | FixedPointDecoder] = {}
        self._decoder_of(family.member())

    @cached_property
    def information_positions(self) -> Array:
        """As the `Encoder` of this design has them."""
        return information_of(self.code.whole)

    def decode(self, llrs: Any, syndrome: Any = None) -> Decoded:
        """`llrs` has a row per frame of log(P(0)/P(1)), for each bit that `Encoder.encode` gives.

        A bit that was not sent has 0. Fillers are known to be zero, whatever is given for them. A
        shorter member of a family takes the first columns, as in the files of `vectors`.

        With a `syndrome`, it seeks the word x whose H·x is that, in place of a codeword. It has a
        bit for each row of H, and is one row for all frames or a row for each.

        >>> decoder = Decoder([[1, 1, 0], [0, 1, 1]])
        >>> decoder.decode([[2.0, 0.5, 1.0]], syndrome=[1, 1]).words.tolist()
        [[0, 1, 0]]
        """
        values = _frames(llrs)
        if values.shape[1] not in self._by_columns:
            raise InputError(
                f"each frame needs {self.code.n} log-likelihood ratios, one for each column of H, "
                f"not {values.shape[1]}; `receive` takes those of the bits that were sent"
            )
        member = self._by_columns[values.shape[1]]
        if syndrome is None:
            return self._decode(member, values)
        syndromes = _syndromes(syndrome, len(values), member.code.m)
        checks = checks_in_order(member.code, member.layer_order)
        return self._decode(member, values, syndromes[:, checks])

    def receive(self, llrs: Any, rv: int | Iterable[int] = 0) -> Decoded:
        """`llrs` has a row per frame, for the bits that `Encoder.send` gives at any length.

        With a list of redundancy versions it is a list of as many transmissions, which are added.
        """
        versions = checked_versions(whole_numbers("rv", rv, "0,2"))
        listed = list(llrs) if isinstance(rv, Iterable) and isinstance(llrs, Iterable) else [llrs]
        if len(listed) != len(versions):
            raise InputError(f"rv lists {len(versions)} versions, so give a list of as many LLRs")
        parts = [_frames(own) for own in listed]
        if len({len(part) for part in parts}) > 1:
            raise InputError("every transmission needs a row for each of the same frames")
        lengths = [part.shape[1] for part in parts]
        if versions == (0,):
            member, values = self.code.member(lengths[0]), parts[0]
        else:
            member = member_after(self.code, list(map(Transmission, lengths, versions)))
            values = np.hstack(parts)
        with np.errstate(invalid="ignore"):
            combined = member.combined(values)
        if np.isnan(combined).any():
            raise InputError("a bit that was sent twice is given as certainly 0 and certainly 1")
        return self._decode(member, combined)

    def _decode(self, member: Member, llrs: Array, syndromes: Array | None = None) -> Decoded:
        if len(member.fillers):
            llrs = llrs.copy()
            llrs[:, member.fillers] = np.inf
        return Decoded(*self._decoder_of(member).decode(llrs, syndromes), self)

    def _decoder_of(self, member: Member) -> FloatDecoder | FixedPointDecoder:
        if member.code.n not in self._decoders:
            self._decoders[member.code.n] = decoder_of(member, self._spec)
        return self._decoders[member.code.n]


def _frames(llrs: Any) -> Array:
    try:
        values = np.atleast_2d(llrs)
        if values.dtype != np.float32:
            values = values.astype(float, copy=False)
    except (TypeError, ValueError):
        raise InputError("log-likelihood ratios must be numbers, a row for each frame") from None
    if values.ndim != 2 or np.isnan(values).any():
        raise InputError("each frame needs a row of log-likelihood ratios, none of them NaN")
    return values


def _syndromes(given: Any, frames: int, checks: int) -> Array:
    try:
        bits = np.atleast_2d(np.asarray(given, float))
    except (TypeError, ValueError):
        raise InputError("a syndrome must be zeros and ones, a row for each frame") from None
    if not np.isin(bits, (0, 1)).all():
        raise InputError("a syndrome must be zeros and ones; take H·x modulo 2")
    if bits.shape not in ((1, checks), (frames, checks)):
        raise InputError(
            f"the syndrome needs {checks} bits, one for each row of H, in one row or in {frames}, "
            f"one for each frame; its shape is {bits.shape}"
        )
    return np.broadcast_to(bits.astype(np.uint8), (frames, checks))
