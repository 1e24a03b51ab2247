"""Error-rate curves with their 95% intervals."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..analysis.finite_length import least_ebn0
from ..channels.channel import AWGN
from ..formats.files import PathLike
from ..simulation.points import Curve, Point
from .saving import BLUE, GREEN, ORANGE, PURPLE, SKY, VERMILION, new_figure, save

_COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, "black")
_MARKERS, _LINES = "osD^P", ("-", "-.", ":")  # dashes are kept for estimates
_FAINT = 0.25
_MOST_LABELS_INSIDE = 5
_LETTERS_ACROSS = 60  # of a panel, beside the legend's markers


def draw_curves(
    axes: Axes, points: Sequence[Point], rate: str = "fer", by_symbol: bool = False,
    fades_glances: bool = False,
) -> None:  # fmt: skip
    """`rate` is "fer" or "ber". A point without errors shows its upper limit, as an arrow.

    With `by_symbol` the levels are Es/N0. With `fades_glances`, a point with far fewer frames than
    one at more noise is drawn faintly, and off the line.
    """
    channel = points[0].channel if points else AWGN
    curves: dict[Curve, list[Point]] = {}
    for point in points:
        if (point.frames or point.floor_estimate) and (point.esn0 is not None or not by_symbol):
            shown = replace(point, level=point.esn0 or 0.0) if by_symbol else point
            curves.setdefault(point.curve, []).append(shown)
    for curve in curves.values():
        curve.sort(key=lambda point: point.level)
    labels, shared = _labels([curve[0] for curve in curves.values()])
    styles = _styles([curve[0] for curve in curves.values()])
    for curve, label, (colour, marker, line) in zip(curves.values(), labels, styles, strict=False):
        glances = [point for point in curve if fades_glances and _is_a_glance(point, curve)]
        seen = [point for point in curve if point.errors and point not in glances]
        values = [getattr(point, rate) for point in seen]
        limits = [getattr(point, f"{rate}_interval") for point in seen]
        spread = [
            [abs(v - ends[side]) for v, ends in zip(values, limits, strict=True)] for side in (0, 1)
        ]
        axes.errorbar(
            [point.level for point in seen],
            values,
            spread,
            color=colour,
            marker=marker,
            linestyle=line,
            markersize=4.5,
            markerfacecolor="white",
            linewidth=1.2,
            elinewidth=0.7,
            capsize=2,
            label=" " + label.replace("$", r"\$"),  # neither hidden by _ nor taken as maths
        )
        floors = [(point.level, point.floor_estimate) for point in curve if point.floor_estimate]
        if floors and rate == "fer":
            name = " " + label.replace("$", r"\$") + ", floor (lower estimate)"
            axes.plot(*zip(*floors, strict=True), "x--", color=colour, linewidth=1, label=name)
        for point in curve:
            if point.frames and point not in seen:
                _draw_alone(axes, point, rate, colour, _FAINT if point in glances else 1)
    axes.set(
        yscale="log",
        xlabel="$E_s/N_0$ (dB)" if by_symbol else channel.axis,
        ylabel={"fer": "frame error rate", "ber": "bit error rate"}[rate],
    )
    axes.grid(which="major", linewidth=0.5, color="#CCCCCC")
    axes.grid(which="minor", linewidth=0.3, color="#EEEEEE")
    if curves:
        if len(curves) > _MOST_LABELS_INSIDE:
            legend_below(axes, max(1, min(3, _LETTERS_ACROSS // max(map(len, labels)))))
        else:
            axes.legend(loc="lower left" if channel.has_ebn0 else "lower right", fontsize=9)
        axes.set_title(shared, fontsize=8, color="#444444")


def legend_below(axes: Axes, columns: int) -> None:
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=columns, fontsize=8)


def _is_a_glance(point: Point, curve: Sequence[Point]) -> bool:
    sign = 1 if point.channel.has_ebn0 else -1
    noisier = (other for other in curve if sign * other.level < sign * point.level)
    return any(3 * point.frames < other.frames for other in noisier)


def _draw_alone(axes: Axes, point: Point, rate: str, colour: str, alpha: float) -> None:
    value, (low, high) = getattr(point, rate), getattr(point, f"{rate}_interval")
    style: dict[str, Any] = {"color": colour, "elinewidth": 0.7, "alpha": alpha}
    if point.errors:
        axes.errorbar(point.level, value, [[value - low], [high - value]], marker=".", **style)
    else:
        axes.errorbar(point.level, high, 0.4 * high, uplims=True, marker="_", **style)


def _styles(firsts: list[Point]) -> Iterable[tuple[str, str, str]]:
    """Where a few codes each come at several lengths, a length keeps its colour."""
    files = list(dict.fromkeys(point.file for point in firsts))
    lengths = list(dict.fromkeys(point.sent for point in firsts))
    places = [(files.index(point.file), lengths.index(point.sent)) for point in firsts]
    is_a_grid = len(set(places)) == len(places) == len(files) * len(lengths)
    if is_a_grid and 1 < len(files) <= len(_LINES) and 1 < len(lengths) <= len(_COLOURS):
        return [(_COLOURS[length], _MARKERS[file], _LINES[file]) for file, length in places]
    return zip(cycle(_COLOURS), cycle(_MARKERS), cycle(_LINES))


def _labels(firsts: list[Point]) -> tuple[list[str], str]:
    """What tells each curve from the others, and the settings that they share."""
    stems = [Path(point.file).stem for point in firsts]
    files = [point.file for point in firsts]
    parts = [[name] for name in (stems if len(set(stems)) == len(set(files)) else files)]
    sizes = [f"n = {point.sent}" for point in firsts]
    orders = ["reordered" if point.curve.layer_order else "in order" for point in firsts]
    for own in (sizes, orders):
        longer = [[*label, part] for label, part in zip(parts, own, strict=True)]
        if len(set(map(tuple, longer))) > len(set(map(tuple, parts))):
            parts = longer
    lines = []
    for line in zip(*map(_setting_lines, firsts), strict=True):
        shared = []
        for settings in zip(*line, strict=True):
            if len(set(settings)) == 1:
                shared.append(settings[0])
            else:
                parts = [[*label, part] for label, part in zip(parts, settings, strict=True)]
        lines.append(", ".join(filter(None, shared)))
    # Rivals are each tuned for themselves, which would make every label too long to read.
    arithmetics = [_arithmetic(point) for point in firsts]
    if len(set(arithmetics)) <= 1:
        lines[1:1] = arithmetics[:1]
    elif len(set(map(tuple, parts))) == len(parts):
        lines.insert(1, "each with its own step, scale and offset")
    else:
        parts = [[*label, part] for label, part in zip(parts, arithmetics, strict=True)]
    return [", ".join(filter(None, label)) for label in parts], "\n".join(filter(None, lines))


def _setting_lines(point: Point) -> list[list[str]]:
    """The settings for each line of the title, apart from the arithmetic of fixed point."""
    spec = point.spec
    rule = replace(spec, bits=None).key.rsplit(", ", 2)[0]
    if spec.bits:
        rule = "min-sum on {}/{}/{} bits".format(*spec.bits)
    decoder = [rule, spec.schedule, f"{spec.iterations} iterations"]
    return [decoder, [point.channel_text, f"errors on {point.errors_on} bits"]]


def _arithmetic(point: Point) -> str:
    spec = point.spec
    return f"step {spec.step:g}, scale {spec.scale:g}, offset {spec.offset:g}" if spec.bits else ""


def draw_limits(axes: Axes, points: Sequence[Point], by_symbol: bool = False) -> None:
    """The normal approximation for each length and rate, over the rates that the axes show."""
    sizes = sorted(
        {(point.sent, point.k) for point in points if point.sent and point.sent > point.k}
    )
    bottom, top = axes.get_ylim()
    # Near a rate of 1 the limit runs off to the left, and would squeeze the curves.
    rates = np.geomspace(np.clip(bottom, 1e-100, 0.2), min(top, 0.3), 25)
    for (n, k), shade in zip(sizes, cycle(["black", "#777777", "#AAAAAA"]), strict=False):
        label = f" ({n}, {k}) limit,\n normal approximation"
        channel = points[0].channel
        shift = channel.esn0_over_ebn0(k / n) if by_symbol else 0
        ebn0s = [least_ebn0(n, k, rate, channel) for rate in rates]
        levels = [channel.level_at(ebn0, k / n) + shift for ebn0 in ebn0s]
        axes.plot(levels, rates, color=shade, linewidth=0.9, label=label)
    axes.set_ylim(bottom, top)
    if sizes:
        axes.legend(loc="best", fontsize=9)


def save_curves(
    points: Sequence[Point],
    path: PathLike,
    title: str = "",
    rates: Sequence[str] = ("fer",),
    limit: bool = False,
    by_symbol: bool = False,
    fades_glances: bool = False,
) -> None:
    """There is a panel for each of the `rates`."""
    figure = new_figure(5.2 * len(rates), 4.2)
    for axes, rate in zip(figure.subplots(1, len(rates), squeeze=False)[0], rates, strict=True):
        draw_curves(axes, points, rate, by_symbol, fades_glances)
        if limit and rate == "fer":
            draw_limits(axes, points, by_symbol)
    if title:
        figure.suptitle(title, fontsize=11)
    save(figure, path)
