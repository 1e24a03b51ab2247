"""The constants that a pipelined decoder and an encoder need, besides those of the code."""

import warnings

import numpy as np

from ..analysis.pipeline.cost import PipelineRequest
from ..codes.code import Code
from ..formats.layouts.hardware import Definitions, definitions_of
from ..formats.layouts.hardware_decoder import Constants
from ..models.errors import InputError
from ..running.run import Run
from .encoding_steps import NO_TARGET, Step, encoding_steps

_LEAST_LATENCY = 2  # one clock fetches a block, and one more finds the least inputs
_NOTES = [
    "Member i has the steps from MEMBER_STEPS[i] to MEMBER_STEPS[i + 1] of READS and WRITES.",
    "A read is a column, a shift, and 1 if it ends a layer. A write is a column, a shift, and the",
    "place of its read in the member. A row of ENCODING is a column and a shift to add to a sum,",
    "and then -1 or the column that takes the sum.",
]


def pipelined_definitions(code: Code, latency: int) -> Definitions:
    request = PipelineRequest.checked(code, latency, None, None)
    family = request.family
    if family.decoder is None or family.decoder.bits is None:
        raise InputError("a latency is for a decoder in fixed point: give its bits and iterations")
    if request.latency < _LEAST_LATENCY or family.protograph.matrix.sum(axis=1).min() < 2:
        raise InputError(
            f"a decoder that can be built needs a latency of {_LEAST_LATENCY} or more, and two "
            "circulants or more in each row"
        )
    pipelines, shifts = request.pipelines(Run()).members, family.shifts
    reads, writes, starts = list[list[int]](), list[list[int]](), [0]
    for own in pipelines:
        for row, read, written in zip(own.layer_order, own.reads, own.writes, strict=True):
            first = len(reads) - starts[-1]
            reads += [[l, shifts[row][l][0], int(l == read[-1])] for l in read]
            writes += [[l, shifts[row][l][0], first + read.index(l)] for l in written]
        starts.append(len(reads))
    if (encoding := encoding_steps(family.member().code)) is None:
        warnings.warn(
            "its parity can't be solved a block at a time, so there are no steps for an encoder",
            stacklevel=1,
        )
    numbers: Constants = {
        "LATENCY": request.latency, "STEPS": len(reads), "MOST_BLOCKS": int(max(np.diff(starts))),
        "ENCODING_STEPS": len(encoding or ()),
    }  # fmt: skip
    tables = {
        "MEMBER_STEPS": np.array(starts),
        "MEMBER_CLOCKS": np.array([own.clocks for own in pipelines]),
        "READS": np.array(reads),
        "WRITES": np.array(writes),
        "ENCODING": np.array(encoding or [Step(0, 0, NO_TARGET)]),
    }
    plain = definitions_of(family)
    return Definitions(plain.notes + _NOTES, plain.numbers | numbers, plain.tables | tables)
