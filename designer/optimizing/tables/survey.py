"""The girth and the lightest words of every lifting size, so that a bad one can't hide."""

from functools import partial

import numpy as np

from ...analysis.codewords import Orbit
from ...codes.family import Member
from ...codes.table import Table
from ...findings.tables import LiftingSize, LiftingSizes, LightestWord
from ...running.cluster import Workers
from ...running.run import Run
from ...solvers.budget import Budget, supervise
from ..proposing.few_iterations.words import NestedWords
from ..span import Span

# For each size and rate. With less, not even one information set is tried at the largest sizes.
_LEAST_EFFORT, _MOST_EFFORT = 0.05, 1.0


def surveyed(span: Span, table: Table, effort: float, run: Run) -> LiftingSizes:
    """By new searches, since those that chose the shifts kept the lifts where they found least."""
    each = min(effort, run.budget.remaining / 2) * run.threads / (len(span.sizes) * len(span.rates))
    search = partial(_words_of, span, table, float(np.clip(each, _LEAST_EFFORT, _MOST_EFFORT)), run)
    found: dict[int, tuple[LightestWord, ...]] = {}

    def work() -> None:
        for z, words in Workers(run.threads).run(search, span.sizes, run.budget):
            found[z] = words
            run.progress(f"searched z = {z} for light codewords")

    supervise(work, run.budget)
    sizes = [
        LiftingSize(z, span.ks_of(z), table.mother(z).girth, found.get(z, ())) for z in span.sizes
    ]
    return LiftingSizes(tuple(sizes), run.why_stopped())


def _words_of(
    span: Span, table: Table, effort: float, run: Run, z: int, budget: Budget
) -> tuple[LightestWord, ...]:
    k, rng = span.ks_of(z)[-1], np.random.default_rng([run.seed, z])
    words, lightest = NestedWords(effort, Run(budget), rng, extends=True), []
    for member in table.family(k, span.lengths(k)).members:
        sent = filter(None, (_as_sent(member, word) for word in words.of(member.code)))
        budget.check()
        lightest.append(LightestWord(k, member.n, *min(sent, default=(None, None))))
    return tuple(lightest)


def _as_sent(member: Member, word: Orbit) -> tuple[int, tuple[int, ...]] | None:
    """The weight and the ones of its lightest rotation that has no filler, if there is one."""
    rotations = word.rotations(member.code.z)
    rotations = rotations[~np.isin(rotations, member.fillers).any(axis=1)]
    if not len(rotations):
        return None
    weights = member.copies[rotations].sum(axis=1)
    return int(weights.min()), tuple(sorted(rotations[weights.argmin()].tolist()))
