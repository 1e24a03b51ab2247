"""`analyze`: the properties of a protograph or a code."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Any, Unpack

import numpy as np

from ..codes.code import Code
from ..codes.family import Family, Member
from ..findings.base import Figure, Finding, NotComputed, merged_json
from ..findings.distance import CodeBound, MinimumDistance, ProtographBound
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
    RateMatching,
)
from ..findings.thresholds import ThresholdFigure
from ..findings.trapping import TrappingSets
from ..formats.reading import load
from ..formats.request import ReadingOptions
from ..formats.sending import has_settings
from ..models.arrays import Array
from ..models.checker import shortest_inevitable_cycle
from ..models.errors import InputError
from ..models.protograph import MAX_CELLS, Protograph
from ..running.provenance import recorded
from ..running.run import Progress, Run
from ..solvers.budget import Budget, supervise

# Each figure, and the function that gives it or says why it can't.
Steps = dict[type[Figure], Callable[[], Finding]]

_DISTANCE_EFFORT = 2.0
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
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[ReadingOptions],
) -> Analysis:
    """Analyse a file, result, code or protograph; with `protograph`, the protograph of a code.

    `trapping_sets` is (A, B): sets of up to A bits with up to B unsatisfied checks. The searches
    for light codewords take a few seconds, or what is left of `time_limit`.

    >>> analyze([[3, 3]]).girth_bound
    6
    """
    run = Run.checked(time_limit, seed, threads, progress)
    loaded = run.read(
        lambda: load(
            source,
            z=z,
            format=format,
            for_lifting=protograph,
            needs_code=trapping_sets is not None,
            **options,
        )
    )
    subject = loaded.value
    if protograph and isinstance(subject, Code):
        subject = subject.protograph
    effort = _DISTANCE_EFFORT if time_limit is None else time_limit / 2
    sizes: Finding
    shorter: list[Finding] = []  # the distances of a family's shorter members
    if isinstance(subject, Code):
        sizes, steps = CodeSizes(subject), _code_steps(subject, trapping_sets, shorter, effort, run)
    elif trapping_sets is not None:
        raise InputError("trapping sets belong to a code, and this is a protograph; lift it first")
    else:
        sizes, steps = ProtographSizes(subject), _protograph_steps(subject, effort, run.budget)
    found: dict[type[Figure], Finding] = {}

    def work() -> None:
        for figure, compute in steps.items():
            run.budget.check()
            found[figure] = compute()

    supervise(work, run.budget)
    findings = [sizes, *(found.get(f) or NotComputed(f, run.why_stopped()) for f in steps)]
    if isinstance(subject, Family) and has_settings(subject):
        findings.append(_members(subject, [*shorter], found.get(MinimumDistance), run))
    figures = merged_json(tuple(findings))
    figures.setdefault("not_computed", {})
    return run.finish(Analysis(subject, figures, tuple(findings)))


def _members(
    family: Family, shorter: list[Finding], longest: Finding | None, run: Run
) -> RateMatching:
    missing = NotComputed(MinimumDistance, run.why_stopped())
    shorter += [missing] * (len(family.members) - 1 - len(shorter))
    return RateMatching(family, (*shorter, longest or missing))


def _code_steps(
    given: Code, trapping_sets: object, shorter: list[Finding], effort: float, run: Run
) -> Steps:
    """The figures are the longest member's. The others' distances are added to `shorter`."""
    *others, member = Family.of(given).members
    code, budget, known_words = member.code, run.budget, list[Array]()
    # With a time limit, the open-ended searches run until their share of it is over.
    open_ended = budget.remaining < inf

    def code_bound() -> Finding:
        bound = _code_bound(member, effort / 3, budget)
        if isinstance(bound, CodeBound) and bound.codeword:
            known_words.append(np.array(bound.codeword))
        return bound

    def distances() -> Finding:
        each = inf if open_ended else _DISTANCE_EFFORT
        for done, own in enumerate(others):
            shorter.append(_distance(own, [], each, run.share(1 / (len(others) + 1 - done))))
        return _distance(member, known_words, each, run)

    steps: Steps = {
        Components: lambda: _components(code),
        Girth: lambda: Girth(code.girth),
        Rank: lambda: _rank(member, budget),
        EncodingCost: lambda: _encoding(code),
        Cycles: lambda: _cycles(code, effort, budget),
        CodeBound: code_bound,
    }
    if trapping_sets is not None:
        from .trapping import checked_sizes, count_trapping_sets

        a, b = checked_sizes(trapping_sets)
        work = inf if open_ended else _TRAPPING_EFFORT
        steps[TrappingSets] = lambda: count_trapping_sets(code, a, b, work, run.share(0.9))
        open_ended = False
    steps[MinimumDistance] = distances
    return steps


def _distance(member: Member, known_words: list[Array], effort: float, run: Run) -> Finding:
    from .member_distance import MemberDistance

    search = MemberDistance(member, run)
    search.add(known_words)
    search.close_in(effort)
    return search.finding()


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
