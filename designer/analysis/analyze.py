"""`analyze`: the properties of a protograph or a code."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..code import Code
from ..formats.reading import load
from ..models.arrays import Array
from ..models.blocks import find_blocks
from ..models.checker import shortest_inevitable_cycle
from ..models.errors import InputError
from ..models.protograph import MAX_CELLS, Protograph
from ..result import FORMAT
from ..running import Run
from ..solvers.budget import Budget, supervise

_DISTANCE_SECONDS = 2.0
_MOST_COUNTED_WALKS = 2e9
_MOST_PLAIN_ROWS = 24
_CODE_STEPS = ["girth", "rank", "cycles", "distance_bound"]
_PROTOGRAPH_STEPS = ["girth_bound", "threshold_db", "distance_bound"]


@dataclass(frozen=True)
class Analysis:
    """The keys of the JSON form are also attributes, as in `analysis.girth`.

    `not_computed` maps each figure that is null for lack of time or memory to the cause.
    """

    subject: Code | Protograph
    figures: Mapping[str, Any]

    def __getattr__(self, name: str) -> Any:
        if name not in self.__dict__.get("figures", {}):
            raise AttributeError(name)
        return self.figures[name]

    def to_json(self) -> dict[str, Any]:
        return {"format": FORMAT, **self.figures}


def analyze(
    source: Any,
    *,
    z: int | None = None,
    format: str | None = None,
    protograph: bool = False,
    time_limit: float | None = None,
) -> Analysis:
    """Analyse a file, result, code or protograph; with `protograph`, the protograph of a code.

    The search for a distance bound takes a few seconds, or about half of `time_limit`.

    >>> analyze([[3, 3]]).girth_bound
    6
    """
    run = Run.checked(time_limit)
    subject = load(source, z=z, format=format, for_lifting=protograph).value
    subject = subject.protograph if protograph and isinstance(subject, Code) else subject
    seconds = _DISTANCE_SECONDS if time_limit is None else time_limit / 2
    found: dict[str, Any] = {}
    skipped: dict[str, str] = {}
    if isinstance(subject, Code):
        figures, steps = _sizes_of_code(subject), _CODE_STEPS
        supervise(lambda: _measure_code(subject, found, skipped, seconds, run.budget), run.budget)
    else:
        figures, steps = _sizes_of_protograph(subject), _PROTOGRAPH_STEPS
        supervise(
            lambda: _measure_protograph(subject, found, skipped, seconds, run.budget), run.budget
        )
    missing = {name: skipped.get(name, run.why_stopped()) for name in steps if name not in found}
    return run.finish(Analysis(subject, figures | found | {"not_computed": missing}))


def _degrees(weights: Array, copies: int = 1) -> dict[str, int]:
    return {str(w): count * copies for w, count in sorted(Counter(weights.tolist()).items())}


def _sizes_of_code(code: Code) -> dict[str, Any]:
    return {
        "kind": "code",
        "n": code.n,
        "m": code.m,
        "ones": code.ones,
        "z": code.z,
        "punctured": list(code.punctured),
        "column_degrees": _degrees(np.bincount(code.edge_columns, minlength=code.L), code.z),
        "row_degrees": _degrees(np.bincount(code.edge_rows, minlength=code.J), code.z),
        **dict.fromkeys(("rank", "k", "rate", "girth")),
        "cycles": {},
        **dict.fromkeys(("distance_bound", "distance_bound_exhaustive", "codeword")),
    }


def _measure_code(
    code: Code, found: dict[str, Any], skipped: dict[str, str], seconds: float, budget: Budget
) -> None:
    from ..matrix.cycles import count_cycles, counting_work
    from ..matrix.rank import rank
    from .permanent_bounds import code_distance_bound

    found["girth"] = code.girth
    try:
        k = code.n - rank(code, budget)
        found.update(rank=code.n - k, k=k, rate=k / int(code.transmitted().sum()))
    except InputError as error:
        skipped["rank"] = str(error)
    lengths = [code.girth, code.girth + 2] if code.girth else []
    if (
        lengths
        and counting_work(code, lengths[-1]) > _MOST_COUNTED_WALKS * seconds / _DISTANCE_SECONDS
    ):
        skipped["cycles"] = "there are too many walks to follow; a longer --time-limit allows more"
    else:
        found["cycles"] = {str(length): count_cycles(code, length, budget) for length in lengths}
    skipped["distance_bound"] = "the bound needs a small array of circulants"
    if code.J * code.L <= MAX_CELLS // 10 and (code.z > 1 or code.J <= _MOST_PLAIN_ROWS):
        bound, word = code_distance_bound(code, seconds, budget)
        if bound.value or bound.exhaustive:
            found.update(
                distance_bound=bound.value,
                distance_bound_exhaustive=bound.exhaustive,
                codeword=word,
            )
        elif bound.seconds or budget.expired:
            skipped["distance_bound"] = "the search found no codeword within its budget"


def _sizes_of_protograph(protograph: Protograph) -> dict[str, Any]:
    blocks = find_blocks(protograph.matrix)
    return {
        "kind": "protograph",
        "J": protograph.J,
        "L": protograph.L,
        "n2": protograph.n2,
        "edges": int(protograph.matrix.sum()),
        "punctured": list(protograph.punctured),
        "column_degrees": _degrees(protograph.matrix.sum(axis=0)),
        "row_degrees": _degrees(protograph.matrix.sum(axis=1)),
        "design_rate": protograph.design_rate,
        "blocks": blocks
        and {
            name: {
                "rows": [blocks.rows[j] for j in rows],
                "columns": [blocks.columns[l] for l in columns],
            }
            for name, (rows, columns) in blocks.regions().items()
        },
        **dict.fromkeys(("girth_bound", "witness", "threshold_db", "capacity_db", "gap_db")),
        **dict.fromkeys(("distance_bound", "distance_bound_exhaustive", "distance_bound_columns")),
        "protograph": protograph.tolist(),
    }


def _measure_protograph(
    protograph: Protograph,
    found: dict[str, Any],
    skipped: dict[str, str],
    seconds: float,
    budget: Budget,
) -> None:
    from .permanent_bounds import protograph_distance_bound
    from .pexit import capacity_db, threshold_db

    witness = shortest_inevitable_cycle(protograph)
    found.update(girth_bound=witness and witness.length, witness=witness and witness.to_json())
    found["threshold_db"] = threshold = threshold_db(protograph, budget)
    if threshold is not None:
        capacity = round(capacity_db(protograph.design_rate), 3)
        found.update(capacity_db=capacity, gap_db=round(threshold - capacity, 3))
    bound = protograph_distance_bound(protograph, seconds, budget)
    if bound.value or bound.exhaustive:
        found.update(distance_bound=bound.value, distance_bound_exhaustive=bound.exhaustive)
        found["distance_bound_columns"] = list(bound.columns)
    elif not budget.expired:
        skipped["distance_bound"] = "its permanents are too large to compute"
