"""`compare`: section VI of the paper, with our codes in place of its lost matrices."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import ceil
from pathlib import Path
from typing import Any

from ..analysis.permanent_bounds import code_distance_bound, protograph_distance_bound
from ..analysis.pexit import threshold_db
from ..code import Code
from ..constructions.peg import peg
from ..feasibility.solve import solve
from ..formats.files import PathLike, make_folder, write_atomically
from ..formats.reading import load_code
from ..formats.text import dump_json
from ..formats.writing import write
from ..lifting.lift import lift
from ..models.errors import InputError, positive_number
from ..models.protograph import Protograph
from ..result import FORMAT
from ..running import Interrupted, Progress, Run
from ..simulation.channel import Link
from ..simulation.decoder import Decoder
from ..simulation.simulate import measure, warmed_link
from ..simulation.tally import Tally, open_tally
from ..solvers.budget import Budget, supervise
from .published import PROPOSED_CODE_BOUNDS, PROPOSED_CODES

_ERRORS = 100
_ERRORS_AT_THE_TARGET = 20
_DISTANCE_SECONDS = 5.0
_DESIGN_SHARE = 0.05


@dataclass
class Comparison:
    """A figure each, and for the paper's sizes a row of distance bounds per kind of protograph."""

    figures: list[dict[str, Any]] = field(default_factory=list)
    distance_bounds: list[dict[str, Any]] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        return {"format": FORMAT, "figures": self.figures, "distance_bounds": self.distance_bounds}


def compare(
    codes: Sequence[int | PathLike] = (),
    *,
    output: PathLike,
    target_fer: float = 1e-4,
    time_limit: float = 600,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Plot codes beside PEG and QC-PEG. Each is a file, or the paper's code 1 to 4 (default: all).

    `time_limit` is for each figure. Codes and counts already in the folder `output` are reused.
    """
    if positive_number("target_fer", target_fer) >= 1:
        raise InputError(f"target_fer must be below 1, not {target_fer}")
    Run.checked(time_limit, seed, threads)
    numbers = {str(number): size for number, size in enumerate(PROPOSED_CODES, 1)}
    chosen = [str(code) for code in codes] or list(numbers)
    given = {name: _regular_code(name) for name in chosen if name not in numbers}
    folder, comparison = make_folder(output), Comparison()
    try:
        for name in chosen:
            run = Run.checked(time_limit, seed, threads, progress)
            code = given.get(name) or _design(int(name) - 1, folder, comparison, run)
            comparison.figures.append(_figure(code, folder, target_fer, run))
            run.finish(None)
    except KeyboardInterrupt:
        raise Interrupted(comparison) from None
    finally:
        write_atomically(folder / "comparison.json", dump_json(comparison.to_json()) + "\n")
    return comparison


def _regular_code(path: str) -> Code:
    code = load_code(path)
    weights = set(code.to_sparse().getnnz(axis=0).tolist())
    if len(weights) != 1 or code.punctured or code.m >= code.n:
        raise InputError(f"{path}: PEG baselines need one column weight, no puncturing and m < n")
    return code


def _design(index: int, folder: Path, comparison: Comparison, run: Run) -> Code:
    """The double-edge and the single-edge code of one size, each with the best bound found."""
    J, L, n2, girth, z, *protograph_bounds = PROPOSED_CODES[index]
    codes, seconds = [], max(2.0, _DESIGN_SHARE * run.budget.remaining)
    for kind, doubles, published, published_for_code in zip(
        ("double", "single"), (n2, 0), protograph_bounds, PROPOSED_CODE_BOUNDS[index], strict=True
    ):
        path = folder / f"{L * z}-{(L - J) * z}-{kind}-edge.json"
        if not path.exists():
            run.progress(f"designing {J}×{L} with {kind} edges")
            shared: dict[str, Any] = {"girth": girth, "seed": run.seed, "threads": run.threads}
            found = solve(J=J, L=L, dv=3, n2=doubles, best="distance", effort=seconds / 3, **shared)
            lifted = lift(found, z=z, method="anneal", **shared)
            write(replace(lifted, details={**lifted.details, **found.details}), path)
        codes.append(code := load_code(path))
        row = {"n": code.n, "k": code.k, "size": f"{J}×{L}", "edges": kind, "girth": code.girth}
        row["protograph_bound"] = protograph_distance_bound(
            code.protograph, _DISTANCE_SECONDS, Budget()
        ).value
        row["code_bound"] = code_distance_bound(code, _DISTANCE_SECONDS, Budget())[0].value
        row |= {"paper_protograph_bound": published, "paper_code_bound": published_for_code}
        comparison.distance_bounds.append(row)
    return codes[0]


def _figure(code: Code, folder: Path, target_fer: float, run: Run) -> dict[str, Any]:
    from ..plots.curves import save_curves

    n, k, dv = code.n, code.n - code.m, code.ones // code.n
    stem, rivals = folder / f"{n}-{k}", {"ours": code}
    for name, z in {"PEG": 1, **({"QC-PEG": code.z} if code.z > 1 else {})}.items():
        path = Path(f"{stem}-{name.lower()}" + (".alist" if z == 1 else f"-z{z}.qc"))
        if not path.exists():
            run.progress(f"building {name} for ({n}, {k})")
            write(peg(n=n, k=k, dv=dv, z=z, seed=run.seed), path)
        rivals[name] = load_code(path)
    links = [
        warmed_link(f"{name}, girth {rival.girth}", Decoder(rival))
        for name, rival in rivals.items()
    ]
    # The waterfall starts at the threshold, and narrows as the square root of the length.
    regular = Protograph([[1] * round(code.ones / code.m)] * dv)
    step = min(
        (0.05, 0.1, 0.2, 0.25, 0.5), key=lambda step: abs(step - 10 / k**0.5 * (k / n * 2) ** 0.5)
    )
    start = step * ceil((threshold_db(regular) or 0) / step)
    with open_tally(f"{stem}-counts.json") as tally:
        supervise(lambda: _descend(links, tally, start, step, target_fer, run), run.budget)
    points = [p for p in tally.simulation().points if p.code in {link.hash for link in links}]
    save_curves(points, f"{stem}.png", f"({n}, {k}) codes with column weight {dv}")
    return {
        "n": n,
        "k": k,
        "plot": f"{stem.name}.png",
        "points": [point.to_json() for point in points],
    }


def _descend(
    links: list[Link], tally: Tally, level: float, step: float, target_fer: float, run: Run
) -> None:
    """Raise Eb/N0 until each code has a point at or below the target."""
    frames = ceil(_ERRORS_AT_THE_TARGET / target_fer)
    while links:
        level = round(level, 6)
        keys = [link.new_point(level).key for link in links]
        known = [tally.points.get(key) for key in keys]
        wanting = [
            (link, level)
            for link, point in zip(links, known, strict=True)
            if point is None or (point.frame_errors < _ERRORS and point.frames < frames)
        ]
        measure(wanting, tally, _ERRORS, frames, run)
        links = [
            link
            for link, key in zip(links, keys, strict=True)
            if tally.points[key].fer > target_fer
        ]
        level += step
