"""What `optimize` measured: every counted point, the floor's estimate and the target."""

from collections.abc import Sequence
from dataclasses import replace

from ..findings.cases import CaseFigures
from ..findings.performance import Performance
from ..formats.files import PathLike
from ..simulation.points import Point
from .curves import draw_curves, draw_limits, legend_below
from .saving import new_figure, save


def save_design(cases: Sequence[CaseFigures], path: PathLike) -> None:
    """There is a panel for each iteration count. A single code is drawn beside the limit."""
    cases = [case for case in cases if case.performance]
    counts = sorted({case.iterations for case in cases})
    figure = new_figure(5.2 * len(counts), 4.2)
    all_axes = figure.subplots(1, len(counts), squeeze=False, sharey=True)[0]
    for axes, count in zip(all_axes, counts, strict=True):
        own = [case for case in cases if case.iterations == count]
        sides = [side for case in own for side in (case.figures, case.rival) if side]
        measured = [side.performance for side in sides if side.performance]
        points = [point for performance in measured for point in _points(performance)]
        axes.axhline(measured[0].target_fer, color="#555555", linewidth=0.8, linestyle=":")
        noisy_side = "left" if points[0].channel.has_ebn0 else "right"  # where no count is that low
        axes.text(
            0.01 if noisy_side == "left" else 0.99, measured[0].target_fer, "target",
            transform=axes.get_yaxis_transform(), ha=noisy_side, va="bottom", fontsize=8,
            color="#555555",
        )  # fmt: skip
        draw_curves(axes, points, fades_glances=True)
        if len(sides) == 1 and points[0].channel.is_bitwise:
            draw_limits(axes, points)
        if any(len(performance.floors) > 1 for performance in measured):
            legend_below(axes, 2)  # as the curves then reach every corner
    save(figure, path)


def _points(performance: Performance) -> list[Point]:
    """An estimate of the floor is a point with no frames."""
    counted = [Point.from_json(point) for point in performance.points]
    blank = replace(counted[0], frames=0, frame_errors=0, information_frame_errors=0)
    floors = [
        replace(blank, level=performance.scale.value(level) or 0.0, floor=estimate)
        for level, estimate in performance.floors
    ]
    return counted + floors
