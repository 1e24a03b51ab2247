"""The chain from a message to a count, for one batch of frames.

    message → encoder → rate matching → modulation → channel → quantiser → decoder → count

The decoder works on a word's errors: it gets LLRs that favour 0 where they favour the bit that was
sent. It treats both signs alike, so the word itself matters only where a belief is exactly zero.
In fixed point that happens often, so there each frame has an encoded random message.
"""

import copy
import hashlib
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..channels.channel import AWGN, BEC, Channel, check_fits_symbols
from ..channels.quantised import QuantisedChannel
from ..codes.code import Code
from ..codes.decoder_spec import DecoderSpec
from ..codes.family import Member
from ..codes.matrix.sliced_kernel import GROUP, rows_of, weights_of
from ..decoding.fixed_point import FixedPointDecoder
from ..decoding.floating import FloatDecoder
from ..decoding.frames_kernel import CERTAIN, Decisions
from ..decoding.graph import MAX_DECODER_BYTES
from ..models.arrays import Array
from ..models.errors import CheckFailed, InputError
from .encoder import MotherEncoder
from .points import Batch, Point

MAX_BITS_SENT = 5_000_000  # one vector of such frames takes 1.3 GB as LLRs
_CACHED_BITS = 1_000_000  # fixed point is quick enough to be held up by memory
_EFFORT_PER_DEMAPPED_BIT, _EFFORT_PER_GIVEN_LLR = 6e-9, 3e-9
DEFAULT_DECODER = DecoderSpec()


def decoder_of(
    member: Member, spec: DecoderSpec, stops: tuple[int, ...] = ()
) -> FloatDecoder | FixedPointDecoder:
    kind = FixedPointDecoder if spec.bits else FloatDecoder
    return kind(member.code, spec, member.layer_order, stops)


def frame_effort(spec: DecoderSpec, channel: Channel, bits: float, updates: float) -> float:
    """Of drawing the noise for these bits, and of these updates of an edge."""
    kind = FixedPointDecoder if spec.bits else FloatDecoder
    per_bit = kind.effort_per_bit + (0 if channel.is_bitwise else _EFFORT_PER_DEMAPPED_BIT)
    return bits * per_bit + updates * kind.effort_per_update


@dataclass
class Link:
    """One length of a code, its decoder, the channel between them, and which errors count.

    Errors are also counted at the `stops`, which are iteration counts below the decoder's own.
    """

    name: str
    member: Member
    spec: DecoderSpec = DEFAULT_DECODER
    channel: Channel = AWGN
    errors_on: str = "all"
    stops: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        check_fits_symbols(self.member.n, self.channel)
        if self.member.n > MAX_BITS_SENT:
            raise InputError(f"{self.member.n:,} sent bits are past the limit of {MAX_BITS_SENT:,}")
        self.code, spec = self.member.code, self.spec
        if self.channel == BEC:
            if spec.bits:
                raise InputError("on the bec channel every decoder is peeling, so it takes no bits")
            self.spec = DecoderSpec("peeling", spec.schedule, spec.iterations)
            # Unscaled min-sum peels with no rounding.
            spec = replace(self.spec, rule="min-sum")
        self.decoder = decoder_of(self.member, spec, self.stops)
        self.hash = hashlib.sha256(self.member.identity()).hexdigest()[:16]
        if self.member.k == 0:
            raise InputError(f"{self.name} has rank n, so it carries no information")
        # Whatever is too large is refused here, and not on some worker.
        self.counted_bits = self.member.unfilled if self.errors_on == "all" else self._information
        self._reported_information = None
        with suppress(InputError):
            self._reported_information = self._information
        self._encoder = self._new_encoder if spec.bits else None

    @classmethod
    def of(cls, code: Code, spec: DecoderSpec = DEFAULT_DECODER, channel: Channel = AWGN) -> "Link":
        return cls("the code", Member.of(code), spec, channel)

    def with_arithmetic(self, spec: DecoderSpec) -> "Link":
        """With another step, scale or offset. It shares the encoder, which can be slow to make."""
        link = copy.copy(self)
        link.spec, link.decoder = spec, decoder_of(self.member, spec, self.stops)
        return link

    def level_at(self, ebn0: float) -> float:
        return self.channel.level_at(ebn0, self.member.rate)

    def ebn0_at(self, level: float) -> float:
        return self.channel.ebn0_at(level, self.member.rate)

    @cached_property
    def _new_encoder(self) -> MotherEncoder:
        return MotherEncoder(self.code, self.member.unfilled)

    @cached_property
    def _information(self) -> Array:
        if self.member.information_is_first:
            return self.member.unfilled[: self.member.k]
        return self._new_encoder.information

    def new_point(self, level: float) -> Point:
        member, is_layered = self.member, self.spec.schedule == "layered"
        return Point(
            self.name, level, self.hash, self.spec, len(member.unfilled), member.k,
            sent=member.n, channel=self.channel, errors_on=self.errors_on,
            layer_order=member.layer_order if is_layered else None, versions=member.versions,
        )  # fmt: skip

    def new_points(self, level: float) -> list[Point]:
        """One for each of the stops, and then the decoder's own."""
        point = self.new_point(level)
        counts = (*self.stops, self.spec.iterations)
        return [replace(point, spec=replace(self.spec, iterations=own)) for own in counts]

    def llrs(self, level: float, frames: int, rng: np.random.Generator) -> Array:
        """A row for each frame, and a column for each bit of `code`."""
        member = self.member
        shape, parts = (frames, member.n), len(member.versions)
        return self.received(self.channel.llrs_in_parts(level, member.rate, shape, parts, rng))

    def received(self, sent_llrs: Array) -> Array:
        """From a column for each bit sent, one for each bit of `code`."""
        llrs = self.member.combined(sent_llrs)
        llrs[:, self.member.fillers] = CERTAIN
        return llrs

    def decide(self, llrs: Array, rng: np.random.Generator) -> Decisions:
        """The words that it gives are the errors."""
        if isinstance(self.decoder, FixedPointDecoder):
            ties = self._random_words(len(llrs), rng)
            return self.decoder.run(self.decoder.quantised(llrs), len(llrs), ties)
        return self.decoder.run(llrs)

    def _send(self, level: float, frames: int, rng: np.random.Generator) -> Decisions:
        decoder, direct = self.decoder, None
        if not isinstance(decoder, FixedPointDecoder):
            return decoder.run(self.llrs(level, frames, rng))
        if QuantisedChannel.serves(self.member, self.channel):
            step, largest = self.spec.step, decoder.most_channel
            direct = QuantisedChannel(self.member, self.channel, level, step, largest)
        parts, most = [], GROUP * (1 + _CACHED_BITS // (GROUP * max(self.code.n, self.member.n)))
        for start in range(0, frames, most):
            size = min(most, frames - start)
            if direct is None:
                steps = decoder.quantised(self.llrs(level, size, rng))
            else:
                steps = direct.steps(size, rng)
            parts.append(decoder.run(steps, size, self._random_words(size, rng)))
        return Decisions(*map(np.concatenate, zip(*parts, strict=True)))

    def _random_words(self, frames: int, rng: np.random.Generator) -> Array:
        assert self._encoder is not None
        messages = rng.bit_generator.random_raw((-(-frames // GROUP), self.member.k))
        return self._encoder.encode_sliced(messages)

    def count(self, decided: Decisions) -> Batch:
        frames, information = len(decided.iterations), self._reported_information
        wrong = weights_of(decided.words, self.member.unfilled)[:frames]
        wrong_information = None
        if information is not None:
            wrong_information = weights_of(decided.words, information)[:frames]
        undetected, lightest = np.flatnonzero((wrong > 0) & decided.converged), None
        if self.channel == BEC:
            # What is left is erased, and never taken for a wrong word.
            undetected = undetected[:0]
        if len(undetected):
            (word,) = rows_of(decided.words, undetected[[wrong[undetected].argmin()]])
            if (self.code.to_sparse() @ word & 1).any():
                raise CheckFailed("the decoder took a word with a non-zero syndrome for a codeword")
            lightest = np.flatnonzero(word).tolist()
        counted = (
            wrong if self.errors_on == "all" or wrong_information is None else wrong_information
        )
        return Batch(
            np.flatnonzero(counted), wrong, wrong_information, len(undetected), lightest,
            int(decided.iterations.sum()),
        )  # fmt: skip

    def generator(self, level: float, seed: int, stream: int) -> np.random.Generator:
        key = int(self.hash, 16), round(level * 10**self.channel.decimals) % 2**32, stream
        return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))

    def batches(self, level: float, frames: int, rng: np.random.Generator) -> list[Batch]:
        """One for each of `new_points`, from one decoding.

        Every frame that starts is finished: dropping those in flight would favour easy ones.
        """
        decided = self._send(level, frames, rng)
        words, *earlier = np.split(decided.words, 1 + len(self.stops), axis=1)
        ends = [*zip(self.stops, earlier, strict=True), (self.spec.iterations, words)]
        return [self.count(_as_it_stood(decided, stop, own)) for stop, own in ends]

    def effort(self, frames: int, iterations: float) -> float:
        """Of these frames, with this many iterations in all."""
        bits, updates = frames * self.code.n, iterations * self.code.ones
        return frame_effort(self.spec, self.channel, bits, updates)

    def effort_of_given_llrs(self, frames: int, iterations: float) -> float:
        """Likewise for `decide`, with the making of its LLRs, which fixed point is else spared."""
        return self.effort(frames, iterations) + frames * self.code.n * _EFFORT_PER_GIVEN_LLR

    def most_at_once(self, threads: int) -> int:
        return max(1, min(threads, 2 * MAX_DECODER_BYTES // self.decoder.memory.bytes))


def _as_it_stood(decided: Decisions, stop: int, words: Array) -> Decisions:
    """What a decoder of `stop` iterations would have given."""
    return decided._replace(
        words=np.ascontiguousarray(words),
        iterations=np.minimum(decided.iterations, stop),
        converged=decided.converged & (decided.iterations <= stop),
    )
