"""`analyze`: the properties of a protograph or a code."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from math import inf
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from ..codes.code import Code
from ..codes.family import Member
from ..codes.matrix.circulants import MAX_LENGTH
from ..findings.base import Figure, Finding, NotComputed, merged_json
from ..findings.distance import CodeBound, MinimumDistance, ProtographBound
from ..findings.pipeline import Pipelines
from ..findings.result import FORMAT
from ..findings.structure import (
    CodeSizes,
    Components,
    Cycles,
    EncodingCost,
    Girth,
    GirthBound,
    ProtographSizes,
    Rank,
)
from ..findings.thresholds import ThresholdFigure
from ..findings.trapping import TrappingSets
from ..formats.reading import load
from ..formats.request import ReadingOptions
from ..models.arrays import Array
from ..models.checker import shortest_inevitable_cycle
from ..models.errors import InputError, whole_number
from ..models.protograph import MAX_CELLS, Protograph
from ..running.provenance import recorded
from ..running.run import Progress, Run, Unfinished
from ..solvers.budget import Budget, supervise

if TYPE_CHECKING:
    from .distances import Distances

# Each figure, and the function that gives it or says why it can't.
Steps = dict[type[Figure], Callable[[], Finding]]

_DISTANCE_EFFORT = 2.0
_PIPELINE_SHARE = 0.8  # of a time limit; only the fastest order of the layers can use that much
_TRAPPING_EFFORT = 50.0
_MOST_COUNTED_WALKS = 2e9
_MOST_PLAIN_ROWS = 24


@dataclass(frozen=True)
class Analysis:
    """The keys of the JSON form are also attributes, as in `analysis.girth`.

    `not_computed` maps each figure that is null for lack of time or memory to the cause.
    """

    subject: Code | Protograph
    figures: Mapping[str, Any]
    findings: tuple[Finding, ...] = field(default=(), compare=False, repr=False)
    made_by: Mapping[str, Any] | None = field(default=None, compare=False, repr=False)

    def __getattr__(self, name: str) -> Any:
        if name not in self.__dict__.get("figures", {}):
            raise AttributeError(name)
        return self.figures[name]

    def to_json(self) -> dict[str, Any]:
        return {"format": FORMAT, **self.figures, "made_by": self.made_by}


@recorded
def analyze(
    source: Any,
    *,
    z: int | None = None,
    format: str | None = None,
    protograph: bool = False,
    trapping_sets: str | tuple[int, int] | None = None,
    prove_distance: int | None = None,
    scheduler: str | None = None,
    latency: int | None = None,
    iterations: int | None = None,
    layer_order: Iterable[int] | str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[ReadingOptions],
) -> Analysis:
    """Analyse a file, result, code or protograph; with `protograph`, the protograph of a code.

    `trapping_sets` is (A, B): sets of up to A bits with up to B unsatisfied checks. The searches
    for light codewords take a few seconds, or what is left of `time_limit`.

    `prove_distance` goes on until it is known whether any codeword is lighter than that, on threads
    or on the Dask cluster at `scheduler`. If it is stopped, the same call resumes it.

    `latency` counts the clocks of a pipelined decoder, for these `iterations` and this
    `layer_order`, which may be "fastest".

    >>> analyze([[3, 3]]).girth_bound
    6
    """
    run = Run.checked(time_limit, seed, threads, progress)
    if prove_distance is not None:
        prove_distance = whole_number("the distance to prove", prove_distance, 1, MAX_LENGTH)
    elif scheduler is not None:
        raise InputError("a scheduler shares out a proof, so give the distance to prove too")
    if latency is None and (iterations is not None or layer_order is not None):
        raise InputError("iterations and layer_order are for a decoder's clocks: give a latency")
    needs_code = trapping_sets is not None or prove_distance is not None or latency is not None
    sizes_of_sets = None if trapping_sets is None else _checked_sizes(trapping_sets)
    loaded = run.read(
        lambda: load(
            source, z=z, format=format, for_lifting=protograph, needs_code=needs_code, **options
        )
    )
    subject = loaded.value
    if protograph and isinstance(subject, Code):
        subject = subject.protograph
    effort = _DISTANCE_EFFORT if time_limit is None else time_limit / 2
    if prove_distance is not None:
        effort = min(effort, _DISTANCE_EFFORT)  # as the proof needs the time
    sizes: Finding
    if isinstance(subject, Code):
        from .distances import Distances  # loads Numba

        distances = Distances(subject, prove_distance, scheduler, run)
        sizes, steps = (
            CodeSizes(subject),
            _code_steps(subject, sizes_of_sets, distances, effort, run),
        )
        if latency is not None:
            steps = _pipeline_step(subject, latency, iterations, layer_order, run) | steps
    elif latency is not None:
        raise InputError("a decoder's clocks belong to a code, and this is a protograph")
    elif trapping_sets is not None or prove_distance is not None:
        what = "a distance belongs" if trapping_sets is None else "trapping sets belong"
        raise InputError(f"{what} to a code, and this is a protograph; lift it first")
    else:
        sizes, steps = ProtographSizes(subject), _protograph_steps(subject, effort, run.budget)
    found: dict[type[Figure], Finding] = {}

    def work() -> None:
        for figure, compute in steps.items():
            run.budget.check()
            found[figure] = compute()

    supervise(work, run.budget)
    findings = [sizes, *(found.get(f) or NotComputed(f, run.why_stopped()) for f in steps)]
    if isinstance(subject, Code):
        findings += distances.findings()
    figures = merged_json(tuple(findings))
    figures.setdefault("not_computed", {})
    analysis = Analysis(subject, figures, tuple(findings))
    if isinstance(subject, Code) and distances.loss is not None:
        raise Unfinished(str(distances.loss), analysis)
    return run.finish(analysis)


def _checked_sizes(trapping_sets: object) -> tuple[int, int]:
    from .trapping import checked_sizes

    return checked_sizes(trapping_sets)


def _pipeline_step(code: Code, latency: Any, iterations: Any, layer_order: Any, run: Run) -> Steps:
    from .pipeline.cost import PipelineRequest

    request = PipelineRequest.checked(code, latency, iterations, layer_order)
    return {Pipelines: lambda: request.pipelines(run.share(_PIPELINE_SHARE))}


def _code_steps(
    given: Code, trapping_sets: tuple[int, int] | None, distances: "Distances", effort: float,
    run: Run,
) -> Steps:  # fmt: skip
    """The figures are the longest member's."""
    member = Member.of(given)
    code, budget, known_words = member.code, run.budget, list[Array]()
    # With a time limit, the last open-ended search runs until its share of it is over.
    has_limit = budget.remaining < inf

    def code_bound() -> Finding:
        bound = _code_bound(member, effort / 3, budget)
        if isinstance(bound, CodeBound) and bound.codeword:
            known_words.append(np.array(bound.codeword))
        return bound

    steps: Steps = {
        Components: lambda: _components(code),
        Girth: lambda: Girth(code.girth),
        Rank: lambda: _rank(member, budget),
        EncodingCost: lambda: _encoding(code),
        Cycles: lambda: _cycles(code, effort, budget),
        CodeBound: code_bound,
    }
    if trapping_sets is not None:
        from .trapping import count_trapping_sets

        work, share = inf if has_limit else _TRAPPING_EFFORT, 0.5 if distances.has_a_goal else 0.9
        steps[TrappingSets] = lambda: count_trapping_sets(
            code, *trapping_sets, work, run.share(share)
        )
    is_open_ended = has_limit and trapping_sets is None and not distances.has_a_goal
    each = inf if is_open_ended else _DISTANCE_EFFORT
    steps[MinimumDistance] = lambda: distances.search(known_words, each)
    return steps


def _protograph_steps(protograph: Protograph, effort: float, budget: Budget) -> Steps:
    return {
        Components: lambda: Components(len(protograph.components())),
        GirthBound: lambda: GirthBound(shortest_inevitable_cycle(protograph)),
        ThresholdFigure: lambda: _threshold(protograph, budget),
        ProtographBound: lambda: _protograph_bound(protograph, effort, budget),
    }


def _components(code: Code) -> Finding:
    from .components import count_components

    return Components(count_components(code))


def _rank(member: Member, budget: Budget) -> Finding:
    from ..codes.matrix.rank import rank

    try:
        found = rank(member.code, budget)
        k = member.k if len(member.fillers) else member.code.n - found
        return Rank(found, k, member.n, member.hidden)
    except InputError as limit:
        return NotComputed(Rank, str(limit))


def _encoding(code: Code) -> Finding:
    from .encoding import encoding_cost

    return encoding_cost(code)


def _cycles(code: Code, effort: float, budget: Budget) -> Finding:
    from ..codes.matrix.cycles import count_cycles, counting_work

    if code.girth is None:
        return Cycles({})
    if counting_work(code, code.girth + 2) > _MOST_COUNTED_WALKS * effort / _DISTANCE_EFFORT:
        cause = "there are too many walks to follow; a longer --time-limit allows more"
        return NotComputed(Cycles, cause)
    return Cycles({g: count_cycles(code, g, budget) for g in (code.girth, code.girth + 2)})


def _code_bound(member: Member, effort: float, budget: Budget) -> Finding:
    from .member_distance import Blocks
    from .permanent_bounds import code_distance_bound

    if member.copies.max() > 1:
        return NotComputed(CodeBound, "the bound is for a code that sends no bit twice")
    blocks = Blocks.within(member)
    code = blocks.code
    if code.J * code.L <= MAX_CELLS // 10 and (code.z > 1 or code.J <= _MOST_PLAIN_ROWS):
        bound, word = code_distance_bound(code, effort, budget)
        if bound.value or bound.exhaustive:
            codeword = None if word is None else tuple(blocks.in_member(word).tolist())
            return CodeBound(bound.value, bound.exhaustive, bound.columns, codeword)
        if bound.effort or budget.expired:
            return NotComputed(CodeBound, "the search found no codeword within its budget")
    return NotComputed(CodeBound, "the bound needs a small array of circulants")


def _threshold(protograph: Protograph, budget: Budget) -> Finding:
    from .pexit import threshold

    return threshold(protograph, budget)


def _protograph_bound(protograph: Protograph, effort: float, budget: Budget) -> Finding:
    from .permanent_bounds import protograph_distance_bound

    bound = protograph_distance_bound(protograph, effort, budget)
    if bound.value or bound.exhaustive:
        return ProtographBound(bound.value, bound.exhaustive, bound.columns)
    budget.check()
    return NotComputed(ProtographBound, "its permanents are too large to compute")
