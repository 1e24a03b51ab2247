"""A code over a channel, decoded in batches. The all-zero codeword is sent."""

import hashlib
from dataclasses import replace
from functools import partial

import numpy as np

from ..models.arrays import Array
from ..models.errors import CheckFailed, InputError
from ..solvers.race import run_all
from .channels import AWGN, BEC, Channel
from .decoder import MAX_DECODER_BYTES, Decoder
from .lanes import LANES
from .points import Batch, Point

_BATCH_UPDATES = 4e8  # edge updates: a fraction of a second
_BATCH_BITS = 16_000_000
_SECONDS_PER_BIT, _SECONDS_PER_UPDATE = 6e-9, 0.95e-9


class Link:
    """One code, its decoder and the channel between them."""

    def __init__(self, name: str, decoder: Decoder, channel: Channel = AWGN) -> None:
        self.channel = channel
        self.name, self.decoder, self.code = name, decoder, decoder.code
        self.hash = hashlib.sha256(self.code.identity()).hexdigest()[:16]
        if self.code.k == 0:
            raise InputError(f"{name} has rank n, so it carries no information")
        self._punctured = np.flatnonzero(~self.code.transmitted())

    def new_point(self, level: float) -> Point:
        code, decoder = self.code, self.decoder.name
        if self.channel == BEC:
            decoder = f"peeling, {self.decoder.schedule}, {self.decoder.iterations} iterations"
        return Point(
            self.name,
            level,
            self.hash,
            decoder,
            code.n,
            code.k,
            sent=code.sent,
            channel=self.channel,
        )

    def llrs(self, level: float, frames: int, rng: np.random.Generator) -> Array:
        values = self.channel.llrs(level, self.code.rate, (frames, self.code.n), rng)
        values[:, self._punctured] = 0
        return values

    def seconds(self, frames: int, iterations: float) -> float:
        """About how long these frames take, as repeatable work."""
        return (
            frames * self.code.n * _SECONDS_PER_BIT
            + iterations * self.code.ones * _SECONDS_PER_UPDATE
        )

    def frames_within(self, point: Point, seconds: float) -> int:
        """About how many frames take this much work, going by the point so far."""
        mean_iterations = (point.iterations + self.decoder.iterations) / (point.frames + 1)
        return max(
            LANES, int(min(seconds / self.seconds(1, mean_iterations), _BATCH_BITS / self.code.n))
        )

    def batch_frames(self, point: Point, errors: float) -> int:
        """A fraction of a second's frames, or fewer if they should already hold these errors."""
        mean_iterations = (point.iterations + self.decoder.iterations) / (point.frames + 1)
        size = min(
            _BATCH_UPDATES / (mean_iterations * self.code.ones + 1),
            _BATCH_BITS / self.code.n,
            errors * (point.frames + 1) / (point.frame_errors + 1),
        )
        return LANES * (1 + int(size) // LANES)

    def advance(self, point: Point, frames: int, errors: int, seed: int, threads: int) -> Point:
        """Add one batch per thread, sized to overshoot neither the frames nor, by much, the errors.

        Every frame that starts is finished: dropping those in flight would favour the easy ones.
        """
        threads = max(1, min(threads, 2 * MAX_DECODER_BYTES // self.decoder.bytes_per_call))
        total = min(frames, threads * self.batch_frames(point, errors / threads))
        sizes = [size for i in range(threads) if (size := (total + i) // threads)]
        jobs = [
            partial(self.batch, point.level, size, seed, point.batches + i)
            for i, size in enumerate(sizes)
        ]
        point = replace(point, batches=point.batches + len(jobs))
        for batch in run_all(jobs):
            point = point.plus(batch)
        return point

    def batch(self, level: float, frames: int, seed: int, stream: int) -> Batch:
        key = int(self.hash, 16), round(level * 10**self.channel.decimals) % 2**32, stream
        rng = np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))
        decoded = self.decoder.decode_prepared(self.llrs(level, frames, rng))
        failed = np.flatnonzero(decoded.words.any(axis=1))
        weights = decoded.words[failed].sum(axis=1, dtype=np.int64)
        undetected, lightest = np.flatnonzero(decoded.converged[failed]), None
        if self.channel == BEC:
            # What is left is erased, and never taken for a wrong word.
            undetected = undetected[:0]
        if len(undetected):
            word = decoded.words[failed[undetected[weights[undetected].argmin()]]]
            if (self.code.to_sparse() @ word & 1).any():
                raise CheckFailed("the decoder took a word with a non-zero syndrome for a codeword")
            lightest = np.flatnonzero(word).tolist()
        return Batch(
            frames, len(failed), int(weights.sum()), int(weights @ weights), len(undetected),
            lightest, int(decoded.iterations.sum()),
        )  # fmt: skip
