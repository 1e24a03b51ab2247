"""The first iterations of a pipelined decoder, clock by clock, so that a stall can be seen."""

from typing import TYPE_CHECKING

import numpy as np

from ..findings.pipeline import Pipeline, Pipelines
from ..formats.files import PathLike
from .saving import BLUE, GREEN, VERMILION, new_figure, save

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ITERATIONS_DRAWN = 2  # the second shows the waits for the first, and later ones look much the same
_MOST_LAYERS_LABELLED, _INCHES_PER_LAYER, _MOST_INCHES = 50, 0.2, 9.0


def save_pipelines(pipelines: Pipelines, path: PathLike) -> None:
    members = pipelines.members
    heights = [min(1.1 + _INCHES_PER_LAYER * len(own.reads), _MOST_INCHES) for own in members]
    figure = new_figure(10, 0.4 + sum(heights))
    panels = figure.subplots(len(members), squeeze=False, height_ratios=heights)[:, 0]
    for axes, own in zip(panels, members, strict=True):
        _draw(axes, own)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    save(figure, path)


def _draw(axes: "Axes", pipeline: Pipeline) -> None:
    iterations, layers = min(pipeline.iterations, _ITERATIONS_DRAWN), len(pipeline.reads)
    place = np.tile(np.repeat(np.arange(layers), list(map(len, pipeline.reads))), iterations)
    read_at, written_at = pipeline.read_at[: len(place)], pipeline.written_at[: len(place)]
    waits = np.diff(read_at, prepend=-1) - 1
    bars = (
        ("A block is read", BLUE, read_at, np.ones(len(place)), -0.42),
        ("A stall: the next block is not yet written", VERMILION, read_at - waits, waits, -0.42),
        ("A block is written", GREEN, written_at, np.ones(len(place)), 0.02),
    )
    for label, colour, starts, lengths, offset in bars:
        for layer in range(layers):
            own = place == layer
            spans = list(zip(starts[own].tolist(), lengths[own].tolist(), strict=True))
            name = label if layer == 0 else None
            axes.broken_barh(spans, (layer + offset, 0.4), linewidth=0, color=colour, label=name)
    step = -(-layers // _MOST_LAYERS_LABELLED)
    axes.set_yticks(range(0, layers, step), map(str, pipeline.layer_order[::step]), fontsize=8)
    axes.set(xlim=(0, written_at[-1] + 1), ylim=(layers - 0.4, -0.6), ylabel="Block row")
    axes.set_xlabel(f"Clock, in the first {iterations} of {pipeline.iterations} iterations")
    axes.set_title(
        f"n = {pipeline.n}, latency {pipeline.latency}: {pipeline.clocks:,} clocks for a frame, "
        f"with {pipeline.stalls:,} stalls",
        fontsize=10,
    )
    axes.grid(axis="x", alpha=0.3)
