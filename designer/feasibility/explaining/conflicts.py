"""A least set of patterns that can't all be avoided, by dropping one at a time."""

from collections.abc import Iterator
from dataclasses import replace

from ...findings.explanations import Rule
from ...models.checker import confirm_without
from ...models.irregular import AnyParameters, IrregularParameters
from ...models.parameters import MIN_GIRTH
from ...models.patterns import Pattern
from ...models.protograph import Protograph
from ...running.cluster import Workers
from ...running.run import Run
from ...solvers.budget import OutOfTime
from ...solvers.problem import Status
from ..exhaustive.attempts import is_small_enough
from ..exhaustive.plans import patterns_below
from ..joining import is_connected
from .neighbours import quick_answer

_EFFORT_OF_A_RULE = 4.0


def conflicts(p: AnyParameters, is_any_n2: bool, run: Run) -> Iterator[tuple[Rule, ...]]:
    """Ever smaller or better known sets, each of which is shown to conflict."""
    girth = p.girth
    yield tuple(map(Rule, patterns_below(girth)))
    while girth > MIN_GIRTH:
        lower = replace(p, girth=girth - 2)
        if quick_answer(lower, is_any_n2, run.share(0.25))[0] is not Status.INFEASIBLE:
            break
        girth -= 2
    rules = {pattern: Rule(pattern) for pattern in patterns_below(girth)}
    yield tuple(rules.values())
    if not is_small_enough(p):
        return
    # The longest go first, since the search is quick only while it has all the shorter ones.
    untried = list(rules)
    while untried:
        pattern = untried.pop()
        run.progress(f"trying without {pattern.name}")
        others = tuple(own for own in rules if own != pattern)
        own_run = run.share(min(1.0, 2 / (len(untried) + 2)))
        status, found = _avoiding(others, _as_searched(p, is_any_n2), own_run)
        if status is Status.INFEASIBLE:
            del rules[pattern]
        else:
            rules[pattern] = Rule(pattern, found)
        yield tuple(rules.values())


def _as_searched(p: AnyParameters, is_any_n2: bool) -> AnyParameters:
    """Without a rule more double edges may fit, so an open n2 stays open."""
    if not is_any_n2 or isinstance(p, IrregularParameters):
        return p
    return IrregularParameters((p.dv,) * p.L, (p.dc,) * p.J, None, None, p.girth, p.connected)


def _avoiding(
    barred: tuple[Pattern, ...], p: AnyParameters, run: Run
) -> tuple[Status, Protograph | None]:
    from ..exhaustive.search import OrderedSearch

    search = OrderedSearch(p, barred)
    try:
        for matrix in search.matrices(run.budget, _EFFORT_OF_A_RULE, Workers(run.threads)):
            if not p.connected or is_connected(matrix):
                confirm_without(found := Protograph(matrix), p, barred)
                return Status.FEASIBLE, found
    except OutOfTime:
        return Status.UNKNOWN, None
    return Status.INFEASIBLE if search.is_finished else Status.UNKNOWN, None
