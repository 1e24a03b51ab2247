"""The compact form of a sweep: the largest n2 for each J and dc, with the gaps below it."""

from collections import defaultdict
from collections.abc import Iterable

from ..formats.files import PathLike
from .exports import write_table
from .ledger import Record

# (dv, girth) -> (J, dc) -> n2 -> status
Map = dict[tuple[int, int], dict[tuple[int, int], dict[int, str]]]


def feasibility_map(records: Iterable[Record]) -> Map:
    """An answer for any n2, or for the largest, fills in every value that it settles."""
    found: Map = defaultdict(lambda: defaultdict(dict))
    for record in records:
        p = record["parameters"]
        cell = found[p["dv"], p["girth"]][p["J"], p["dc"]]
        verdicts: dict[int, str] = dict.fromkeys(
            range(p["J"] + 1) if p["n2"] is None else [p["n2"]], str(record["status"])
        )
        if "n2_max" in record:
            verdicts |= dict.fromkeys(
                range(p["n2"] + 1, p["J"] + 1 if p["girth"] >= 10 else 0), "infeasible"
            )
            verdicts |= dict.fromkeys(record["n2_max"]["open"], "unknown")
        cell.update({n2: v for n2, v in verdicts.items() if cell.get(n2, "unknown") == "unknown"})
    return found


def atlas_entry(verdicts: dict[int, str]) -> str:
    """
    >>> atlas_entry({0: "feasible", 1: "infeasible", 2: "feasible", 3: "unknown"})
    '2 (not 1; open 3)'
    """
    largest = max((n2 for n2, status in verdicts.items() if status == "feasible"), default=-1)
    gaps = [n2 for n2, status in verdicts.items() if status == "infeasible" and n2 < largest]
    unknown = [n2 for n2, status in verdicts.items() if status == "unknown"]
    notes = [
        f"{word} {', '.join(map(str, sorted(n2s)))}"
        for word, n2s in (("not", gaps), ("open", unknown))
        if n2s
    ]
    return (str(largest) if largest >= 0 else "×") + (f" ({'; '.join(notes)})" if notes else "")


def export_atlas(records: Iterable[Record], path: PathLike) -> None:
    """× is no protograph for any n2 tried; row weights with nothing but × are left out."""
    panels = sorted(feasibility_map(records).items())
    entries = {
        (*panel, *size): atlas_entry(v) for panel, cells in panels for size, v in cells.items()
    }
    weights = sorted({key[3] for key, entry in entries.items() if entry != "×"})
    named = len(panels) > 1
    rows = [
        [*map(str, key if named else key[2:]), *(entries.get((*key, dc), "") for dc in weights)]
        for key in sorted({key[:3] for key in entries})
    ]
    write_table(
        path, [*(["dv", "girth"] if named else []), "J", *(f"dc {dc}" for dc in weights)], rows
    )
