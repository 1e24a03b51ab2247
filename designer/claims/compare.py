"""`compare`: section VI of the paper, with our codes in place of its lost matrices.

A figure is made in steps: design or read our code, bound its distance, build the baselines,
simulate, and draw. Each step before the simulation gets a share of the time that is left, so that
a slow one can't starve the rest, and one that doesn't finish is reported as an `Omission`.

Codes are kept in the output folder, named after a hash of the `KeptCode` that made them. Counts are
kept under the hash of the code itself, so they can't be taken for another's.
"""

import hashlib
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass, replace
from functools import partial
from math import ceil, inf
from pathlib import Path
from typing import Literal, TypeVar, Unpack

import numpy as np

from ..analysis.permanent_bounds import code_distance_bound, protograph_distance_bound
from ..analysis.pexit import threshold_db
from ..codes.code import Code
from ..codes.family import Family, Member
from ..constructions.peg import best_of_tries
from ..feasibility.solve import solve
from ..formats.files import PathLike, make_folder, write_atomically
from ..formats.reading import load_code
from ..formats.request import ReadingOptions
from ..formats.text import dump_json
from ..formats.writing import write
from ..lifting.lift import lift
from ..models.errors import CheckFailed, InputError, positive_number
from ..models.protograph import Protograph
from ..plots.saving import load_matplotlib
from ..running.provenance import made_by
from ..running.run import Progress, Run, Unfinished
from ..simulation.counting import Goal
from ..simulation.link import Link
from ..simulation.measure import measure
from ..simulation.tally import Tally, open_tally
from ..solvers.budget import Budget, supervise
from .comparison import Bound, BoundsRow, Comparison, Figure, Omission
from .published import PROPOSED_CODE_BOUNDS, PROPOSED_CODES

T = TypeVar("T")

_ERRORS = 100
_ERRORS_AT_THE_TARGET = 20
_DISTANCE_EFFORT = 5.0
_DRAWING_SECONDS = 1.0
# Time limit up to -> effort of the search for a protograph. There are few levels, so that a run
# with another limit usually finds its codes, and their counts, in the folder.
_DESIGN_EFFORTS = {50: 0.5, 250: 2.0, inf: 10.0}


@dataclass(frozen=True)
class KeptCode:
    """All that a kept code depends on. The last four are only for a code of our own design."""

    kind: str
    n: int
    m: int
    dv: int
    z: int
    seed: int
    n2: int | None = None
    girth: int | None = None
    effort: float | None = None
    threads: int | None = None

    @property
    def file_name(self) -> str:
        key = hashlib.sha256(repr(astuple(self)).encode()).hexdigest()[:12]
        extension = "json" if self.girth else "qc" if self.z > 1 else "alist"
        return f"{self.n}-{self.n - self.m}-{self.kind.lower()}-dv{self.dv}-{key}.{extension}"

    def describes(self, code: Code) -> bool:
        if (code.n, code.m) != (self.n, self.m) or code.punctured:
            return False
        if _column_weights(code) != {self.dv} or (self.z > 1 and code.z != self.z):
            return False
        if self.girth is None:
            return True
        return code.protograph.n2 == self.n2 and (code.girth or inf) >= self.girth


def compare(
    codes: Sequence[int | PathLike] = (),
    *,
    output: PathLike,
    target_fer: float = 1e-4,
    time_limit: float = 600,
    z: int | None = None,
    format: str | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[ReadingOptions],
) -> Comparison:
    """Plot codes beside PEG and QC-PEG. Each is a file, or the paper's code 1 to 4 (default: all).

    `time_limit` is for each figure, with all that it needs; the result's `undone` lists what did
    not fit. Codes and counts already in the folder `output` are reused.
    """
    comparison = Comparison(made_by=made_by("compare", locals()))
    if positive_number("target_fer", target_fer) >= 1:
        raise InputError(f"target_fer must be below 1, not {target_fer}")
    time_limit = positive_number("the time limit", time_limit)
    run = Run.checked(None, seed, threads, progress)
    numbers = [str(number) for number in range(1, len(PROPOSED_CODES) + 1)]
    makers = [
        _FigureMaker(name, Path(output), time_limit, run, comparison)
        for name in dict.fromkeys([str(code) for code in codes] or numbers)
    ]
    # Every file is read first, so that a bad one is refused before any long work.
    load = partial(load_code, z=z, format=format, **options)
    given = {maker.name: maker.read(load) for maker in makers if maker.name not in numbers}
    folder = make_folder(output)
    try:
        for maker in makers:
            maker.start_clock()
            code = given[maker.name] if maker.name in given else maker.design()
            if code is None:
                comparison.figures.append(Figure(maker.name))
            else:
                comparison.figures.append(maker.figure(code, target_fer, maker.name in given))
    except KeyboardInterrupt:
        run.budget.interrupt()
    try:
        write_atomically(folder / "comparison.json", dump_json(comparison.to_json()) + "\n")
    except InputError as error:
        raise Unfinished(str(error), comparison) from None
    return run.finish(comparison)


class _FigureMaker:
    """The steps of one figure, on one clock. Ctrl-C cancels `whole`, and so every later step."""

    def __init__(
        self, name: str, folder: Path, time_limit: float, whole: Run, comparison: Comparison
    ) -> None:
        self.name, self.folder, self.time_limit = name, folder, time_limit
        self.whole, self.comparison = whole, comparison
        self.budget = Budget()
        self.seconds = time_limit - min(_DRAWING_SECONDS, time_limit / 4)

    def start_clock(self) -> None:
        self.budget = Budget(self.seconds, self.whole.budget)

    def read(self, load: Callable[[str], Code]) -> Code | None:
        started = time.monotonic()
        self.start_clock()
        code = self._step("reading it", 1, lambda _: _regular_code(self.name, load))
        self.seconds -= time.monotonic() - started
        return code

    def design(self) -> Code | None:
        """The paper's size with double edges, to simulate, and with single edges, for the table."""
        index = int(self.name) - 1
        J, L, n2, girth, z, *papers = PROPOSED_CODES[index]
        effort = next(e for limit, e in _DESIGN_EFFORTS.items() if self.time_limit <= limit)
        seed, threads = self.whole.seed, self.whole.threads
        ours = KeptCode("double-edge", L * z, J * z, 3, z, seed, n2, girth, effort, threads)
        if (double := self._designed(ours, share=1)) is None:
            return None
        self._add_bounds(double, "double", papers[0], PROPOSED_CODE_BOUNDS[index][0])
        if single := self._designed(replace(ours, kind="single-edge", n2=0), share=1 / 3):
            self._add_bounds(single, "single", papers[1], PROPOSED_CODE_BOUNDS[index][1])
        return double

    def figure(self, code: Code, target_fer: float, is_users: bool) -> Figure:
        n, k, dv = code.n, code.n - code.m, code.ones // code.n
        plain = KeptCode("PEG", n, code.m, dv, 1, self.whole.seed)
        # QC-PEG is built first, as it takes a fraction of the time.
        circulant = self._baseline(replace(plain, kind="QC-PEG", z=code.z)) if code.z > 1 else None
        rivals = {"ours": code, "PEG": self._baseline(plain), "QC-PEG": circulant}
        links: list[Link] = []

        def simulate(tally: Tally, budget: Budget) -> bool:
            load_matplotlib()  # now, while the clock can still charge for it
            for name, rival in rivals.items():
                if rival is not None:
                    budget.check()
                    links.append(Link(f"{name}, girth {rival.girth}", Member.of(rival)))
            level, step = _levels(code, budget)
            _descend(links, tally, level, step, target_fer, replace(self.whole, budget=budget))
            return True

        with open_tally(self.folder / f"{n}-{k}-counts.json", self.comparison.made_by) as tally:
            self._step(f"simulating down to FER {target_fer:g}", 1, partial(simulate, tally))
        if tally.failure:
            self._omit("saving its counts", str(tally.failure))
        curves = {(link.hash, link.spec) for link in tuple(links)}
        counted = tally.simulation().points
        points = tuple(p for p in counted if p.frames and (p.code, p.spec) in curves)
        if not points:
            return Figure(self.name, n, k)
        from ..plots.curves import save_curves

        # A user's codes may share their size with each other, or with one of the paper's.
        plot = f"{n}-{k}-{links[0].hash[:8]}.png" if is_users else f"{n}-{k}.png"
        save_curves(points, self.folder / plot, f"({n}, {k}) codes with column weight {dv}")
        return Figure(self.name, n, k, plot, points)

    def _step(self, step: str, share: float, work: Callable[[Budget], T]) -> T | None:
        """Run work within a share of the time left. None, and an omission, if it didn't finish."""
        budget, value = Budget(share * self.budget.remaining, self.budget), None
        if not budget.expired:
            self.whole.progress(f"code {self.name}: {step}")
            value = supervise(lambda: work(budget), budget)
        if value is None:
            self._omit(step)
        return value

    def _omit(self, step: str, cause: str | None = None) -> None:
        if cause is None and self.whole.budget.interrupted:
            cause = "it was interrupted"
        elif cause is None:
            cause = "the time limit was reached" if self.budget.expired else "its time was used up"
        self.comparison.undone.append(Omission(self.name, step, cause))

    def _designed(self, wanted: KeptCode, share: float) -> Code | None:
        """`solve` and `lift` keep their own limits and catch Ctrl-C, so they run on this thread."""
        path, step = self.folder / wanted.file_name, f"designing the {wanted.kind} code"
        if path.exists():
            kept = self._step(step, share, lambda _: _kept_code(wanted, path) or False)
            if not isinstance(kept, bool):  # the code, or None if the time ran out
                return kept
        budget = Budget(share * self.budget.remaining, self.budget)
        try:
            if not budget.expired:
                self.whole.progress(f"code {self.name}: {step}")
            if _design(wanted, path, budget):
                return self._step(step, 1, lambda _: _new_code(wanted, path))
        except KeyboardInterrupt:
            self.whole.budget.interrupt()
        self._omit(step)
        return None

    def _baseline(self, wanted: KeptCode) -> Code | None:
        path, step = self.folder / wanted.file_name, f"building {wanted.kind}"

        def build(budget: Budget) -> Code | InputError:
            if kept := _kept_code(wanted, path):
                return kept
            k = wanted.n - wanted.m
            try:
                code = best_of_tries(wanted.n, k, wanted.dv, wanted.z, wanted.seed, budget)
            except InputError as refusal:
                return refusal
            write(code, path)
            return _new_code(wanted, path)

        built = self._step(step, 2 / 3, build)
        if isinstance(built, InputError):
            self._omit(step, str(built))
            return None
        return built

    def _add_bounds(
        self, code: Code, edges: Literal["double", "single"], paper: int, paper_for_code: int
    ) -> None:
        effort = min(_DISTANCE_EFFORT, self.time_limit / 40)

        def row(budget: Budget) -> BoundsRow:
            k = code.k
            of_protograph = protograph_distance_bound(code.protograph, effort, budget)
            of_code = code_distance_bound(code, effort, budget)[0]
            bounds = [Bound(found.value, found.exhaustive) for found in (of_protograph, of_code)]
            size = f"{code.J}×{code.L}"
            return BoundsRow(
                code.n, k, size, edges, code.girth, bounds[0], bounds[1], paper, paper_for_code
            )

        if found := self._step(f"bounding the {edges}-edge code's distance", 1 / 3, row):
            self.comparison.distance_bounds.append(found)


def _column_weights(code: Code) -> set[int]:
    return set(np.bincount(code.edge_columns, minlength=code.L).tolist())


def _regular_code(path: str, load: Callable[[str], Code]) -> Code:
    code = load(path)
    if not Family.of(code).is_plain:
        raise InputError(f"{path}: PEG baselines are for a code with no rate matching")
    if len(_column_weights(code)) != 1 or code.punctured or code.m >= code.n:
        raise InputError(f"{path}: PEG baselines need one column weight, no puncturing and m < n")
    return code


def _kept_code(wanted: KeptCode, path: Path) -> Code | None:
    """The code from an earlier run, if it is there and is what its name says."""
    if not path.exists():
        return None
    with suppress(InputError):
        if wanted.describes(code := load_code(path)):
            return code
    warnings.warn(f"{path} is not the code that its name says, so it is made again", stacklevel=1)
    return None


def _new_code(wanted: KeptCode, path: Path) -> Code:
    """Read back, so that this run simulates exactly what a later one will load."""
    if not wanted.describes(code := load_code(path)):
        raise CheckFailed(f"the new code in {path} is not the one that was asked for")
    return code


def _design(wanted: KeptCode, path: Path, budget: Budget) -> bool:
    """Save the lift of the best protograph found. False if the time did not suffice."""
    assert wanted.girth is not None
    if not (seconds := budget.remaining):
        return False
    found = solve(
        J=wanted.m // wanted.z, L=wanted.n // wanted.z, dv=wanted.dv, n2=wanted.n2,
        girth=wanted.girth, best="distance", effort=wanted.effort, time_limit=seconds,
        seed=wanted.seed, threads=wanted.threads,
    )  # fmt: skip
    # A search that the clock cut short is not the one in its name, so it must not be kept.
    if not (seconds := budget.remaining) or found.protograph is None:
        return False
    lifted = lift(
        found.protograph, girth=wanted.girth, z=wanted.z, method="anneal", time_limit=seconds,
        effort=wanted.effort, seed=wanted.seed, threads=wanted.threads,
    )  # fmt: skip
    if lifted.code is None or budget.expired:
        return False
    write(lifted, path)
    return True


def _levels(code: Code, budget: Budget) -> tuple[float, float]:
    """The first Eb/N0 and the step, in dB.

    The waterfall starts at the threshold, and narrows as the square root of the length.
    """
    n, k = code.n, code.n - code.m
    regular = Protograph([[1] * round(code.ones / code.m)] * (code.ones // n))
    step = min(
        (0.05, 0.1, 0.2, 0.25, 0.5), key=lambda step: abs(step - 10 / k**0.5 * (k / n * 2) ** 0.5)
    )
    return step * ceil((threshold_db(regular, budget) or 0) / step), step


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
        measure(wanting, tally, Goal(_ERRORS, frames), run)
        links = [
            link
            for link, key in zip(links, keys, strict=True)
            if tally.points[key].fer > target_fer
        ]
        level += step
