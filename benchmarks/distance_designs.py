"""The shortest codes that `lift` and `search` find for a minimum distance.

Usage: python benchmarks/distance_designs.py lift FOLDER [CASE[:SECONDS]...]    (half an hour)
       python benchmarks/distance_designs.py search FOLDER [SECONDS]
       python benchmarks/distance_designs.py figure FOLDER PICTURE

The first two save their codes in FOLDER. The published sizes are from Kasai, "Classical CPM-LDPC
Codes Attaining the Minimum-Distance Bound".
"""

import json
import sys
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

from common import table, timed

import designer
from designer.plots.saving import BLUE, GREEN, VERMILION, new_figure, save

DOUBLES = [[2, 0, 1, 1], [1, 1, 2, 0], [0, 2, 0, 2]]
# The protograph, the distance and the published z.
LIFTS: dict[str, tuple[list[list[int]], int, int | str]] = {
    "3x5-d24": ([[1] * 5] * 3, 24, 45),
    "3x6-d24": ([[1] * 6] * 3, 24, 71),
    "3x7-d24": ([[1] * 7] * 3, 24, 111),
    "3x8-d24": ([[1] * 8] * 3, 24, 159),
    "3x4-double-d24": (DOUBLES, 24, ""),
    "3x4-double-d32": (DOUBLES, 32, ""),
}
LIFT_SECONDS, SEARCH_SECONDS = 300, 30
ROW_WEIGHTS, DISTANCES = {4: BLUE, 5: VERMILION, 6: GREEN}, (12, 16, 20, 24, 28)
EDGES: dict[str, dict[str, Any]] = {"single": {"single_edges": True}, "double": {"min_n2": 1}}


def proved(result: designer.Result) -> str:
    required = result.required_distance
    return "proved" if required["proved"] else f"{required['information_sets']:,} information sets"


def lifts(folder: Path, names: list[str]) -> Iterator[list[Any]]:
    designer.lift(DOUBLES, min_distance=20, effort=1)  # compiles
    for name, _, limit in (name.partition(":") for name in names or LIFTS):
        protograph, distance, published = LIFTS[name]
        options: dict[str, Any] = {
            "min_distance": distance,
            "time_limit": float(limit or LIFT_SECONDS),
        }
        result, seconds = timed(designer.lift, protograph, **options)
        assert result.code is not None
        designer.write(result, folder / f"{name}.json")
        yield [
            name,
            published,
            result.code.z,
            result.code.k,
            proved(result),
            seconds,
            result.reason,
        ]


def searches(folder: Path, seconds: float) -> Iterator[list[Any]]:
    designer.search(dv=3, dc=4, min_distance=20, effort=1)  # compiles
    for dc, distance, edges in product(ROW_WEIGHTS, DISTANCES, EDGES):
        result = designer.search(
            dv=3, dc=dc, min_distance=distance, time_limit=seconds, **EDGES[edges]
        )
        if (code := result.code) is None:
            yield [dc, distance, edges, "none found", *[""] * 5]
            continue
        designer.write(result, folder / f"dv3-dc{dc}-d{distance}-{edges}.json")
        shape = f"{code.J}×{code.L}"
        yield [
            dc,
            distance,
            edges,
            code.n,
            code.k,
            shape,
            code.protograph.n2,
            code.z,
            proved(result),
        ]


def figure(folder: Path, picture: str) -> None:
    drawing = new_figure(6.4, 4.6)
    axes = drawing.subplots()
    for (dc, colour), edges in product(ROW_WEIGHTS.items(), EDGES):
        paths = {own: folder / f"dv3-dc{dc}-d{own}-{edges}.json" for own in DISTANCES}
        saved = {own: json.loads(path.read_text()) for own, path in paths.items() if path.exists()}
        lengths, is_double = [own["n"] for own in saved.values()], edges == "double"
        style = {"color": colour, "marker": "o" if is_double else "s"}
        label = f"(3,{dc}), {'with double edges' if is_double else 'single edges'}"
        axes.plot(list(saved), lengths, linestyle="-" if is_double else "--", label=label, **style)
        for distance, own in saved.items():
            if not own["required_distance"]["proved"]:
                axes.plot(distance, own["n"], markerfacecolor="white", **style)
    axes.set(xlabel="Minimum distance asked for", ylabel="Shortest length found", xticks=DISTANCES)
    axes.set_ylim(bottom=0)
    axes.grid(alpha=0.3)
    axes.legend(title="A hollow mark's distance is not proved", reverse=True)
    save(drawing, picture)


if __name__ == "__main__":
    step, folder, rest = sys.argv[1], Path(sys.argv[2]), sys.argv[3:]
    if step == "lift":
        headings = ["case", "published z", "z", "k", "distance", "seconds", "reason"]
        table(headings, lifts(folder, rest))
    elif step == "search":
        rows = searches(folder, float(rest[0]) if rest else SEARCH_SECONDS)
        table(["dc", "distance", "edges", "n", "k", "protograph", "n2", "z", "how sure"], rows)
    else:
        figure(folder, rest[0])
