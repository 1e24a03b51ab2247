"""The compact form of a sweep: for each J and dc, what the records show about the largest n2.

Feasibility need not be monotone in n2, so no verdict is carried from one value to another. A value
is called the largest only if every larger one is refuted, by a record or by the edge count in
`Parameters.possible_n2`.
"""

from collections import defaultdict
from collections.abc import Iterable

from ..formats.files import PathLike
from ..models.errors import CheckFailed
from ..models.parameters import Parameters
from .exports import number_ranges, write_table
from .ledger import Record

# (dv, girth) -> (J, dc) -> n2 -> status. A value of n2 that no record speaks of is absent.
Map = dict[tuple[int, int], dict[tuple[int, int], dict[int, str]]]


def feasibility_map(records: Iterable[Record]) -> Map:
    found: Map = defaultdict(lambda: defaultdict(dict))
    for record in records:
        p = record["parameters"]
        cell = found[p["dv"], p["girth"]][p["J"], p["dc"]]
        for n2, status in _verdicts(record).items():
            earlier = cell.get(n2, "unknown")
            if earlier == "unknown":
                cell[n2] = status
            elif status not in (earlier, "unknown"):
                raise CheckFailed(f"the results call {p | {'n2': n2}} both feasible and infeasible")
    return found


def _verdicts(record: Record) -> dict[int, str]:
    """Every value of n2 that one record speaks of."""
    p, status = record["parameters"], str(record["status"])
    possible = _possible_n2(p["dv"], p["girth"], p["J"], p["dc"])
    if p["n2"] is None:  # any n2, or the largest, was asked for, and no protograph was found
        return dict.fromkeys(possible, status)
    verdicts = {p["n2"]: status}
    if "n2_max" in record:
        still_open = set(record["n2_max"]["open"])
        for n2 in possible[p["n2"] + 1 :]:
            verdicts[n2] = "unknown" if n2 in still_open else "infeasible"
    return verdicts


def _possible_n2(dv: int, girth: int, J: int, dc: int) -> range:
    return Parameters.checked(J=J, dv=dv, dc=dc, n2=0, girth=girth).possible_n2()


def atlas_entry(verdicts: dict[int, str], possible: range) -> str:
    """A number is the largest n2, ≥ is the largest found, × is none, and ? is none found.

    >>> atlas_entry({0: "feasible", 1: "infeasible", 2: "feasible", 3: "infeasible"}, range(4))
    '2 (not 1)'
    >>> atlas_entry({0: "feasible", 1: "unknown"}, range(4))
    '≥ 0 (open 1; untried 2..3)'
    """
    statuses = {n2: verdicts.get(n2, "untried") for n2 in possible}
    best = max((n2 for n2, status in statuses.items() if status == "feasible"), default=-1)
    settled = all(status == "infeasible" for n2, status in statuses.items() if n2 > best)
    if settled:
        head = str(best) if best >= 0 else "×"
        statuses = {n2: status for n2, status in statuses.items() if n2 < best}
    else:
        head = f"≥ {best}" if best >= 0 else "?"
    notes = [
        f"{word} {number_ranges(values)}"
        for word, wanted in (("not", "infeasible"), ("open", "unknown"), ("untried", "untried"))
        if (values := [n2 for n2, status in statuses.items() if status == wanted])
    ]
    return f"{head} ({'; '.join(notes)})" if notes else head


def export_atlas(records: Iterable[Record], path: PathLike) -> None:
    """A blank is a size without records. Row weights with nothing but × are left out."""
    panels = sorted(feasibility_map(records).items())
    entries = {
        (*panel, *size): atlas_entry(verdicts, _possible_n2(*panel, *size))
        for panel, cells in panels
        for size, verdicts in cells.items()
    }
    weights = sorted(
        {key[3] for key, entry in entries.items() if entry != "×"} or {key[3] for key in entries}
    )
    named = len(panels) > 1
    rows = [
        [*map(str, key if named else key[2:]), *(entries.get((*key, dc), "") for dc in weights)]
        for key in sorted({key[:3] for key in entries})
    ]
    write_table(
        path, [*(["dv", "girth"] if named else []), "J", *(f"dc {dc}" for dc in weights)], rows
    )
