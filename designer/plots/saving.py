"""Save a figure without pyplot, so that no window or global state is involved."""

import io
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from ..formats.files import PathLike, check_writable, write_atomically
from ..models.errors import one_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which readers with colour blindness can tell apart.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)


def plot_format(path: PathLike) -> str:
    check_writable(path)
    return one_of("a plot's extension", Path(path).suffix.lower(), (".png", ".svg", ".pdf"))[1:]


def load_matplotlib() -> None:
    """The import is slow, so a command does it before its work, while its clock runs."""
    import_module("matplotlib.figure")


def new_figure(width: float, height: float) -> "Figure":
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def save(figure: "Figure", path: PathLike) -> None:
    import matplotlib

    stream = io.BytesIO()
    # Journals refuse the Type 3 fonts that Matplotlib embeds by default.
    with matplotlib.rc_context({"pdf.fonttype": 42}):
        figure.savefig(stream, format=plot_format(path), dpi=150)
    write_atomically(path, stream.getvalue())
