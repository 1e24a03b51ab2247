"""The belief-propagation decoder."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..code import Code
from ..formats.reading import load_code
from ..models.arrays import Array
from ..models.errors import InputError, one_of, positive_number, whole_number
from .decoder_kernel import SCRATCH_ROWS, decode_frames
from .lanes import LANES

RULES = ("sum-product", "min-sum")
SCHEDULES = ("flooding", "layered")
MAX_DECODER_BYTES = 1_500_000_000
_LARGEST_LLR = 1e6
_ROW_BYTES = 4 * LANES


@dataclass(frozen=True)
class Decoded:
    """A row per frame. `converged` says that the word has zero syndrome."""

    words: Array
    iterations: Array
    converged: Array


class Decoder:
    """It holds no state between calls, so threads can share one.

    >>> code = Code.from_matrix([[1, 1, 0], [0, 1, 1]])
    >>> Decoder(code).decode([[-2.0, 0.5, -1.0]]).words.tolist()
    [[1, 1, 1]]
    """

    def __init__(
        self,
        code: Any,
        *,
        rule: str = "sum-product",
        schedule: str = "flooding",
        iterations: int = 100,
        scale: float = 0.75,
    ) -> None:
        """`scale` multiplies the messages of min-sum."""
        self.code: Code = load_code(code)
        self.iterations = whole_number("iterations", iterations, 1, 100_000)
        self.schedule = one_of("schedule", schedule, SCHEDULES)
        if positive_number("scale", scale) > 1:
            raise InputError(f"scale must be at most 1, not {scale}")
        self._scale = float(scale) if one_of("the decoder", rule, RULES) == "min-sum" else 0.0
        self.name = (
            f"{rule}{f' ×{scale:g}' if self._scale else ''}, {schedule}, {iterations} iterations"
        )
        self._widest = int(np.bincount(self.code.edge_rows, minlength=1).max())
        self._rows = 3 * self.code.n + SCRATCH_ROWS * self._widest + self.code.ones + 1
        self.bytes_per_call = self._rows * _ROW_BYTES
        if self.bytes_per_call > MAX_DECODER_BYTES:
            raise InputError(f"decoding this code is past the limit of {MAX_DECODER_BYTES:,} bytes")
        matrix = self.code.to_sparse()
        self._starts, self._members = (
            matrix.indptr.astype(np.uint32),
            matrix.indices.astype(np.uint32),
        )

    def decode(self, llrs: Any) -> Decoded:
        """`llrs` has a row per frame of log(P(0)/P(1)) for each bit; 0 where a bit is punctured."""
        values = np.atleast_2d(np.asarray(llrs, float))
        if values.shape[1:] != (self.code.n,) or np.isnan(values).any():
            raise InputError(
                f"each frame needs {self.code.n} log-likelihood ratios, none of them NaN"
            )
        return self.decode_prepared(
            values.clip(-_LARGEST_LLR, _LARGEST_LLR).astype(np.float32, order="C")
        )

    def decode_prepared(self, llrs: Array) -> Decoded:
        """For finite, C-contiguous float32 of the right width, which is not checked again."""
        frames = len(llrs)
        result = Decoded(
            np.empty(llrs.shape, np.uint8), np.empty(frames, np.int32), np.empty(frames, np.bool_)
        )
        # A row that straddled two cache lines would take two loads.
        raw = np.zeros((self._rows + 1) * LANES, np.float32)
        memory = raw[-raw.ctypes.data % _ROW_BYTES // 4 :][: self._rows * LANES].reshape(-1, LANES)
        decode_frames(
            self._starts, self._members, self._scale, self.schedule == "layered", self.iterations,
            llrs, result.words, result.iterations, result.converged, memory, self._widest,
        )  # fmt: skip
        return result
