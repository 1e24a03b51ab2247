"""What both arithmetics need before they decode: the checks in their order, and memory."""

from typing import Any, NoReturn

import numpy as np

from ..codes.code import Code
from ..codes.decoder_spec import DecoderSpec
from ..codes.matrix.sliced_kernel import no_ones
from ..models.arrays import Array
from ..models.errors import InputError
from .frames_kernel import Decisions, Plan

MAX_DECODER_BYTES = 1_500_000_000
_CACHE_LINE = 64


def checks_in_order(code: Code, layer_order: tuple[int, ...]) -> Array:
    return (np.array(layer_order)[:, None] * code.z + np.arange(code.z)).ravel()


def plan_of(
    code: Code, spec: DecoderSpec, layer_order: tuple[int, ...], stops: tuple[int, ...]
) -> Plan:
    matrix = code.to_sparse()[checks_in_order(code, layer_order)]
    return Plan(
        matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32),
        spec.schedule == "layered", spec.iterations, spec.early_stop, spec.scale, spec.offset,
        np.array(stops, np.int64), np.zeros((0, 0), np.uint8),
    )  # fmt: skip


def aimed_at(plan: Plan, syndromes: Array | None) -> Plan:
    """`syndromes` has a row for each frame, in the plan's order of checks."""
    if syndromes is None:
        return plan
    return plan._replace(syndromes=np.array(syndromes, np.uint8, order="C"))


def widest_check(code: Code) -> int:
    return int(np.bincount(code.edge_rows, minlength=1).max())


class Rows:
    """Arrays of these numbers of rows, with a lane in each column.

    The number of lanes depends on the processor, and the kernels don't check it.
    """

    def __init__(self, sizes: list[int], lanes: int, dtype: Any) -> None:
        self._sizes, self._lanes, self._dtype = sizes, lanes, dtype
        self.bytes = sum(sizes) * lanes * np.dtype(dtype).itemsize
        if self.bytes > MAX_DECODER_BYTES:
            raise InputError(f"decoding this code is past the limit of {MAX_DECODER_BYTES:,} bytes")

    def __reduce__(self) -> NoReturn:
        raise TypeError("a decoder's memory fits only this processor, so pickle the decoder")

    def zeros(self) -> list[Array]:
        # A row that straddled two cache lines would take two loads.
        raw = np.zeros(self.bytes + _CACHE_LINE, np.uint8)
        rows = raw[-raw.ctypes.data % _CACHE_LINE :][: self.bytes].view(self._dtype)
        return np.split(rows.reshape(-1, self._lanes), np.cumsum(self._sizes)[:-1])

    def signs(self, plan: Plan) -> Array:
        """A row for each check, if the plan has syndromes."""
        return Rows([plan.syndromes.shape[1]], self._lanes, self._dtype).zeros()[0]


def undecided(plan: Plan, frames: int, beliefs: Array) -> Decisions:
    words = no_ones(frames, beliefs.shape[1] * (1 + len(plan.stops)))
    return Decisions(words, np.empty(frames, np.int32), np.empty(frames, np.bool_), beliefs)
