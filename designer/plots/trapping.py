"""An example of each kind of trapping set, as its part of the Tanner graph."""

from collections.abc import Sequence
from math import ceil

import networkx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ..analysis.analyze import Analysis
from ..codes.code import Code
from ..formats.files import PathLike
from .saving import BLUE, VERMILION, new_figure, save

_MOST_PANELS = 24
_STYLES = {
    "bit": {"marker": "o", "color": BLUE, "markersize": 8},
    "satisfied check": {"marker": "s", "color": "black", "mfc": "white", "markersize": 5},
    "unsatisfied check": {"marker": "s", "color": VERMILION, "markersize": 6},
}


def draw_trapping_set(axes: Axes, code: Code, bits: Sequence[int]) -> None:
    checks, members = code.to_sparse()[:, list(bits)].nonzero()
    graph = networkx.Graph(zip(checks.tolist(), (~members).tolist(), strict=True))
    places = networkx.kamada_kawai_layout(graph)
    for ends in graph.edges:
        axes.plot(*np.transpose([places[end] for end in ends]), color="#888888", linewidth=0.9)
    for node, (x, y) in places.items():
        kind = "unsatisfied check" if graph.degree(node) % 2 else "satisfied check"
        axes.add_line(Line2D([x], [y], **_STYLES["bit" if node < 0 else kind]))  # type: ignore[arg-type]
    axes.margins(0.08)
    axes.set_aspect("equal")
    axes.set_axis_off()


def save_trapping_sets(analysis: Analysis, path: PathLike) -> None:
    assert isinstance(analysis.subject, Code)
    classes = analysis.trapping_sets[:_MOST_PANELS]
    across = min(4, len(classes))
    down = ceil(len(classes) / across)
    figure = new_figure(max(6, 2.5 * across), 2.6 * down + 0.8)
    for index, found in enumerate(classes, 1):
        axes = figure.add_subplot(down, across, index)
        draw_trapping_set(axes, analysis.subject, found["example"])
        partial = "at least " if found["a"] > analysis.trapping_sets_exhaustive_up_to else ""
        title = "({a}, {b}): {0}{count:,}\n{absorbing:,} absorbing, {fully_absorbing:,} fully"
        axes.set_title(title.format(partial, **found), fontsize=9)
    handles = [Line2D([], [], ls="", label=kind, **style) for kind, style in _STYLES.items()]  # type: ignore[arg-type]
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    left_out = len(analysis.trapping_sets) - len(classes)
    title = "Leafless elementary trapping sets: one example of each (a, b)"
    figure.suptitle(title + (f"; {left_out} more not shown" if left_out else ""), fontsize=11)
    save(figure, path)
