"""Pictures of a protograph's matrix, its graph, and a code's parity-check matrix."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, to_rgb
from matplotlib.patches import Rectangle

from ..codes.code import Code
from ..formats.files import PathLike
from ..models.blocks import find_blocks
from ..models.checker import shortest_inevitable_cycle
from ..models.protograph import Protograph
from .saving import BLUE, GREEN, ORANGE, PURPLE, SKY, VERMILION, new_figure, save

_BLOCK_COLOURS = {"A": VERMILION, "F": ORANGE, "B": GREEN, "G": PURPLE, "T": SKY, "O": "#999999"}
_MOST_LABELLED_COLUMNS = 60
_MOST_DRAWN_EDGES = 3_000
_MOST_DRAWN_ONES = 200_000


def draw_matrix(axes: Axes, protograph: Protograph) -> None:
    """In block order; the ticks give the original rows and columns."""
    blocks = find_blocks(protograph.matrix)
    matrix = blocks.arranged(protograph.matrix) if blocks else protograph.matrix
    small = max(protograph.J, protograph.L) <= _MOST_LABELLED_COLUMNS
    shades = ListedColormap(["white", "#666666", "black"])
    axes.imshow(
        matrix.clip(max=2), cmap=shades, vmin=0, vmax=2, aspect="equal" if small else "auto"
    )
    if small:
        for (j, l), entry in np.ndenumerate(matrix):
            if entry:
                axes.text(l, j, str(entry), color="white", ha="center", va="center", fontsize=7)
        rows, columns = (blocks.rows, blocks.columns) if blocks else map(range, matrix.shape)
        axes.set_yticks(range(protograph.J), list(map(str, rows)), fontsize=6)
        axes.set_xticks(range(protograph.L), list(map(str, columns)), fontsize=6)
    for name, (band, strip) in blocks.regions().items() if blocks else []:
        colour, corner = _BLOCK_COLOURS[name], (strip.start - 0.5, band.start - 0.5)
        fill = (*to_rgb(colour), 0.18)
        axes.add_patch(
            Rectangle(corner, len(strip), len(band), fc=fill, ec="black", lw=0.8, label=name)
        )
    if blocks:
        axes.legend(title="block", loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    axes.set(
        title=f"{protograph.J}×{protograph.L} protograph, n2 = {protograph.n2}",
        xlabel="column",
        ylabel="row",
    )


def draw_graph(axes: Axes, protograph: Protograph) -> None:
    """Rows above and columns below, with the pattern that bounds the girth picked out."""
    witness = shortest_inevitable_cycle(protograph)
    row_x, column_x = ((np.arange(count) + 0.5) / count for count in protograph.matrix.shape)
    marked = list(witness.edges) if witness else []
    height = np.linspace(1, 0, 15)
    curves: dict[bool, list[np.ndarray]] = {False: [], True: []}
    crowded = protograph.matrix.sum() > _MOST_DRAWN_EDGES
    for j, l in sorted(set(marked)) if crowded else np.argwhere(protograph.matrix).tolist():
        count = int(protograph.matrix[j, l])
        for copy in range(min(count, 10)):
            bow = 0.04 * (copy - (min(count, 10) - 1) / 2) * height * (1 - height)
            x = column_x[l] + (row_x[j] - column_x[l]) * height + bow
            curves[copy < marked.count((j, l))].append(np.column_stack([x, height]))
    axes.add_collection(LineCollection(curves[False], colors="#BBBBBB", linewidths=0.6))
    axes.add_collection(LineCollection(curves[True], colors=VERMILION, linewidths=1.8))
    sides = (
        (row_x, 1, "s", witness.rows if witness else []),
        (column_x, 0, "o", witness.columns if witness else []),
    )
    for places, y, marker, inside in sides:
        colours = [VERMILION if i in inside else BLUE for i in range(len(places))]
        axes.scatter(
            places,
            np.full(len(places), y),
            min(50, 2500 / len(places)),
            colours,
            marker=marker,
            zorder=3,
        )
        for i in range(len(places)) if len(places) <= _MOST_LABELLED_COLUMNS else inside:
            axes.text(
                places[i], y + (0.08 if y else -0.08), str(i), ha="center", va="center", fontsize=6
            )
    title = (
        f"{witness.pattern.name} forces a cycle of length {witness.length}"
        if witness
        else "No cycle is inevitable"
    )
    axes.set(
        title=title + (" (other edges left out)" if crowded else ""),
        xlim=(0, 1),
        ylim=(-0.15, 1.15),
    )
    axes.set_yticks([0, 1], ["columns", "rows"])
    axes.set_xticks([])
    axes.tick_params(length=0)
    axes.set_frame_on(False)


def draw_sparsity(axes: Axes, code: Code) -> None:
    """A very large H shows an even sample of its ones."""
    chosen = np.arange(code.ones)
    if code.ones > _MOST_DRAWN_ONES:
        chosen = np.random.default_rng(0).integers(code.ones, size=_MOST_DRAWN_ONES)
    edge, offset = np.divmod(chosen, code.z)
    rows = code.edge_rows[edge] * code.z + offset
    columns = code.edge_columns[edge] * code.z + (offset + code.edge_shifts[edge]) % code.z
    size = max(0.7, min(500 / code.n, 250 / code.m))
    axes.plot(columns, rows, "s", color=BLUE, markersize=size, markeredgewidth=0, rasterized=True)
    if code.z > 1 and code.L <= 2 * _MOST_LABELLED_COLUMNS:
        axes.vlines(np.arange(1, code.L) * code.z - 0.5, -0.5, code.m - 0.5, "#DDDDDD", lw=0.4)
        axes.hlines(np.arange(1, code.J) * code.z - 0.5, -0.5, code.n - 0.5, "#DDDDDD", lw=0.4)
    title = f"H, {code.m}×{code.n}" + (f", z = {code.z}" if code.z > 1 else "")
    axes.set(
        title=title,
        xlim=(-0.5, code.n - 0.5),
        ylim=(code.m - 0.5, -0.5),
        xlabel="bit",
        ylabel="check",
    )
    axes.set_aspect("equal" if code.n <= 6 * code.m else "auto")


def save_picture(subject: Code | Protograph, path: PathLike) -> None:
    height = float(np.clip(8 * subject.J / subject.L, 2, 6)) + 0.8
    if isinstance(subject, Code):
        figure = new_figure(9, height)
        draw_sparsity(figure.subplots(), subject)
    else:
        figure = new_figure(9, height + 3)
        above, below = figure.subplots(2, height_ratios=[height, 3])
        draw_matrix(above, subject)
        draw_graph(below, subject)
    save(figure, path)
