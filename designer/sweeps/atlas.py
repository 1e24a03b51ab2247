"""The compact form of a sweep: for each J and dc, what the records show about the largest n2.

Feasibility need not be monotone in n2, so no verdict is carried from one value to another. A value
is called the largest only if every larger one is refuted, by a record or by the edge count in
`Parameters.possible_n2`.
"""

from collections import defaultdict
from collections.abc import Iterable

from ..formats.files import PathLike
from ..formats.text_tables import Table, write_tables
from ..models.errors import CheckFailed
from ..models.irregular import IrregularParameters
from ..models.parameters import Parameters
from .exports import IRREGULAR_HEADINGS, irregular_cells, number_ranges
from .ledger import Record, is_irregular

# (dv, girth) -> (J, dc) -> n2 -> status. A value of n2 that no record speaks of is absent.
Map = dict[tuple[int, int], dict[tuple[int, int], dict[int, str]]]
_LEGEND = (
    "A number is the largest feasible n2, and ≥ marks the largest found. × infeasible for every "
    "n2. ? unknown: none was found. In brackets, values that are infeasible (not), unknown (open) "
    "or untried."
)


def feasibility_map(records: Iterable[Record]) -> Map:
    """Of the regular records alone: fixed entries may rule out a size that exists."""
    found: Map = defaultdict(lambda: defaultdict(dict))
    for record in records:
        if not is_irregular(record):
            p = record["parameters"]
            possible = _possible_n2(p["dv"], p["girth"], p["J"], p["dc"])
            _merge(found[p["dv"], p["girth"]][p["J"], p["dc"]], record, possible)
    return found


def irregular_map(records: Iterable[Record]) -> dict[IrregularParameters, dict[int, str]]:
    """n2 -> status for each girth, degrees and fixed entries, in the order of the records."""
    found: dict[IrregularParameters, dict[int, str]] = defaultdict(dict)
    for record in filter(is_irregular, records):
        stated = {key: record["parameters"].get(key) for key in (*IRREGULAR_HEADINGS, "girth")}
        family = IrregularParameters.checked(**stated)
        _merge(found[family], record, family.possible_n2())
    return found


def _merge(cell: dict[int, str], record: Record, possible: range) -> None:
    for n2, status in _verdicts(record, possible).items():
        earlier = cell.get(n2, "unknown")
        if earlier == "unknown":
            cell[n2] = status
        elif status not in (earlier, "unknown"):
            disputed = record["parameters"] | {"n2": n2}
            raise CheckFailed(f"the results call {disputed} both feasible and infeasible")


def _verdicts(record: Record, possible: range) -> dict[int, str]:
    """Every value of n2 that one record speaks of."""
    p, status = record["parameters"], str(record["status"])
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
    """A blank is a size without records. Row weights with nothing but × are left out.

    Degrees and fixed entries get a row each below the regular sizes, with columns of their own.
    """
    records = list(records)
    families = irregular_map(records)
    panels = sorted(feasibility_map(records).items())
    entries = {
        (*panel, *size): atlas_entry(verdicts, _possible_n2(*panel, *size))
        for panel, cells in panels
        for size, verdicts in cells.items()
    }
    weights = sorted(
        {key[3] for key, entry in entries.items() if entry != "×"} or {key[3] for key in entries}
    )
    named = len(panels) > 1 or bool(families)
    rows = [
        [*map(str, key if named else key[2:]), *(entries.get((*key, dc), "") for dc in weights)]
        for key in sorted({key[:3] for key in entries})
    ]
    headings = [*(["dv", "girth"] if named else []), "J", *(f"dc {dc}" for dc in weights)]
    if families:
        own = [*IRREGULAR_HEADINGS, "largest n2"]
        headings, rows = headings + own, [row + [""] * len(own) for row in rows]
    for p, verdicts in families.items():
        cells = [*irregular_cells(p.to_json()), atlas_entry(verdicts, p.possible_n2())]
        rows.append(["", str(p.girth), str(p.J), *[""] * len(weights), *cells])
    write_tables(path, Table(headings, rows, _LEGEND))
