"""A table's grid as maps: one for each error rate and iteration count, of k against the rate."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..findings.tables import Cell, Grid
from ..formats.files import PathLike
from .saving import VERMILION, new_figure, save

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Normalize
    from matplotlib.image import AxesImage

_LEAST_RANGE_DB = 0.1  # so that differences within the noise get no strong colour
_MAPS_IN_A_ROW = 2


def save_gains(grids: Sequence[Grid], path: PathLike) -> None:
    """With no rival, the maps show the Eb/N0 instead."""
    from matplotlib.colors import CenteredNorm, Normalize

    rival, maps = grids[0].rival, []
    for grid in sorted(grids, key=lambda own: -own.target_fer):
        for count in dict.fromkeys(cell.case.iterations for cell in grid.cells):
            cells = [cell for cell in grid.cells if cell.case.iterations == count]
            maps.append((f"{count} iterations, frame error rate {grid.target_fer:g}", cells))
    values = [_value(cell, rival) for _, cells in maps for cell in cells]
    counted = [value for value in values if not np.isnan(value)] or [0.0]
    norm = Normalize(min(counted), max(counted))
    if rival:
        norm = CenteredNorm(0, max(_LEAST_RANGE_DB, *map(abs, counted)))
    across, rates = min(len(maps), _MAPS_IN_A_ROW), len({cell.rate for cell in grids[0].cells})
    down = -(-len(maps) // across)
    figure = new_figure(1.2 + 3.9 * across, 0.5 + (1.0 + 0.5 * rates) * down)
    for place, (title, cells) in enumerate(maps, 1):
        axes = figure.add_subplot(down, across, place)
        image = _draw(axes, cells, rival, norm)
        axes.set_title(title, fontsize=10)
    name = rival and rival.replace("$", r"\$")
    label = f"Gain over {name} in dB" if rival else "Eb/N0 needed in dB"
    figure.colorbar(image, ax=figure.axes, label=label, shrink=0.9)
    frames = " A frame marks a loss, and is dashed if that is within the interval." * bool(rival)
    figure.supxlabel(f"Each figure has its 95% interval.{frames}", fontsize=9)
    save(figure, path)


def _value(cell: Cell, rival: str | None) -> float:
    """NaN unless it was counted."""
    gain, ours = cell.case.gain, cell.case.performance
    if rival:
        return gain.db if gain else np.nan
    return ours.ebn0 if ours and ours.ebn0_interval and ours.ebn0 is not None else np.nan


def _draw(axes: "Axes", cells: list[Cell], rival: str | None, norm: "Normalize") -> "AxesImage":
    from matplotlib import colormaps
    from matplotlib.patches import Rectangle

    ks = list(dict.fromkeys(cell.case.k for cell in cells))
    rates = list(dict.fromkeys(cell.rate for cell in cells))
    values = np.reshape([_value(cell, rival) for cell in cells], (len(ks), len(rates))).T
    colours = colormaps["RdBu" if rival else "Blues"].with_extremes(bad="0.85")
    image = axes.imshow(values, cmap=colours, norm=norm, aspect="auto")
    for cell in cells:
        x, y, case = ks.index(cell.case.k), rates.index(cell.rate), cell.case
        value, text, is_dark = values[y, x], "not\ncounted", False
        if not np.isnan(value):
            assert case.performance and case.performance.ebn0_interval
            low, high = case.gain.interval if case.gain else case.performance.ebn0_interval
            text = f"{value:{'+' if rival else ''}.2f}\n±{(high - low) / 2:.2f}".replace("-", "−")
            is_dark = sum(colours(norm(value))[:3]) < 1.5
            if rival and value < 0:
                style = "-" if high < 0 else "--"
                frame = Rectangle((x - 0.46, y - 0.45), 0.92, 0.9, fill=False, linestyle=style)
                axes.add_patch(frame).set(edgecolor=VERMILION, linewidth=2)
        colour = "white" if is_dark else "black"
        axes.text(x, y, text, ha="center", va="center", fontsize=8, color=colour)
    axes.set_xticks(range(len(ks)), map(str, ks))
    labels = [str(rate) if rate.denominator < 20 else f"{float(rate):.3f}" for rate in rates]
    axes.set_yticks(range(len(rates)), labels)
    axes.set(xlabel="k", ylabel="Rate")
    return image
