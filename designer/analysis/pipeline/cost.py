"""The clocks and the memory that each member of a design needs."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...codes.code import Code
from ...codes.decoder_spec import USUAL_HARDWARE_ITERATIONS, USUAL_WIDTHS
from ...codes.family import Family, Member
from ...findings.pipeline import Layers, Pipeline, Pipelines
from ...formats.text import whole_numbers
from ...models.arrays import Array
from ...models.errors import InputError, whole_number
from ...running.run import Run
from .clocks_kernel import clocks_of, schedule_of, timeline
from .fastest import fast_order, fastest_order

MAX_LATENCY, MAX_ITERATIONS, MAX_LAYERS = 1_000, 1_000, 400
_EFFORT = 4.0  # for each member's fastest order, unless there is a time limit
_QUICK_EFFORT = 1.6  # what that search gives to annealing, so that both find the same
_MOST_BLOCKS_READ = 20_000_000  # in a frame, as each has its clock in memory


@dataclass(frozen=True)
class PipelineRequest:
    family: Family
    latency: int
    iterations: int
    wants_the_fastest: bool

    @classmethod
    def checked(
        cls, code: Code, latency: Any, iterations: Any, layer_order: Any
    ) -> "PipelineRequest":
        family, wants_the_fastest = Family.of(code), layer_order == "fastest"
        if family.J > MAX_LAYERS or family.z == 1:
            raise InputError(
                f"the pipeline takes a code with circulants and up to {MAX_LAYERS} block rows, and "
                f"this has {family.J:,} rows with z = {family.z}"
            )
        matrix = family.protograph.matrix
        if matrix.max() > 1:
            raise InputError(
                "block ({}, {}) has a double edge. The pipeline reads a block once for a layer, so "
                "it has no schedule for two circulants that update the same beliefs; `design "
                "optimize --single-edges` avoids them".format(*np.argwhere(matrix > 1)[0])
            )
        if not matrix.sum(axis=1).all():
            raise InputError(f"block row {matrix.sum(axis=1).argmin()} is empty")
        if layer_order is not None and not wants_the_fastest:
            order = whole_numbers("layer_order", layer_order, "2,0,1, or else the word fastest")
            family = family.changed(layer_order=order)
        if iterations is None:
            iterations = family.decoder.iterations if family.decoder else USUAL_HARDWARE_ITERATIONS
        most = min(MAX_ITERATIONS, _MOST_BLOCKS_READ // int(matrix.sum()))
        return cls(
            family, whole_number("latency", latency, 1, MAX_LATENCY),
            whole_number("iterations", iterations, 1, most), wants_the_fastest,
        )  # fmt: skip

    def pipelines(self, run: Run, *, has_schedules: bool = True) -> Pipelines:
        members = self.family.members
        shares = (run.share(1 / (len(members) - done)) for done in range(len(members)))
        return Pipelines(tuple(map(self.of_member, members, shares)), has_schedules)

    def of_member(self, member: Member, run: Run) -> Pipeline:
        matrix, order = member.code.protograph.matrix.copy(), np.array(member.layer_order)
        is_proved = None
        if self.wants_the_fastest:
            effort = _EFFORT if run.budget.remaining == np.inf else 2 * run.budget.remaining
            order, is_proved = fastest_order(
                matrix, order, self.iterations, self.latency, effort, run
            )
        schedule = schedule_of(matrix, order)
        read_at, written_at = timeline(schedule, self.iterations, self.latency)
        reads, writes = (
            _layers(own, schedule.degrees) for own in (schedule.reads, schedule.writes)
        )
        decoder = self.family.decoder
        widths = decoder.bits if decoder and decoder.bits else USUAL_WIDTHS
        return Pipeline(
            member.n, member.k, member.code.z, member.code.L, self.latency, self.iterations,
            tuple(order.tolist()), reads, writes, read_at, written_at, widths, is_proved,
        )  # fmt: skip


def fewest_clocks(code: Code, latency: int, iterations: int) -> int:
    """In the fastest order that a short search finds, which is the same every time."""
    PipelineRequest.checked(code, latency, iterations, None)
    matrix, start = code.protograph.matrix.copy(), np.arange(code.J)
    order, _ = fast_order(matrix, start, iterations, latency, _QUICK_EFFORT, Run())
    return clocks_of(matrix, order, iterations, latency)


def _layers(padded: Array, degrees: Array) -> Layers:
    return tuple(tuple(row[:degree].tolist()) for row, degree in zip(padded, degrees, strict=True))
