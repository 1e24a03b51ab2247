"""Save a figure without pyplot, so that no window or global state is involved."""

import io
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from ..caches import is_writable, private_cache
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
    """Import Matplotlib, with a private folder for its font list if its own can't be written.

    Left alone it would print a warning, and list the fonts afresh in every run.
    """
    if "matplotlib" not in sys.modules and not os.environ.get("MPLCONFIGDIR"):
        if sys.platform.startswith(("linux", "freebsd")):
            places = {"XDG_CONFIG_HOME": "~/.config", "XDG_CACHE_HOME": "~/.cache"}
            own = [f"{os.environ.get(key) or usual}/matplotlib" for key, usual in places.items()]
        else:
            own = ["~/.matplotlib"]
        folders = [Path(os.path.expanduser(folder)) for folder in own]
        usable = all(folder.is_absolute() and is_writable(folder) for folder in folders)
        if not usable and (private := private_cache()):
            os.environ["MPLCONFIGDIR"] = str(private / "matplotlib")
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
