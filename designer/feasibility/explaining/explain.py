"""Explain a refutation: by counting if that will do, or else by the rules that conflict."""

from dataclasses import replace

from ...findings.explanations import Explanation
from ...running.run import Run
from ...solvers.budget import supervise
from ..decide import Decision
from .arguments import counting_argument
from .conflicts import conflicts
from .neighbours import neighbours

_SHARE_FOR_THE_RULES = 0.7


def explanation(decision: Decision, is_any_n2: bool, run: Run) -> Explanation:
    """Of a decision that refuted each of its values. What there was no time for is left out."""
    p, known = decision.parameters, Explanation()

    def work() -> None:
        nonlocal known
        arguments = {n2: counting_argument(p.with_n2(n2), run.budget) for n2 in decision.values}
        counted = {n2: argument for n2, argument in arguments.items() if argument}
        known = replace(known, arguments=counted)
        if len(counted) < len(arguments):
            for rules in conflicts(p, is_any_n2, run.share(_SHARE_FOR_THE_RULES)):
                known = replace(known, rules=rules)
        for neighbour in neighbours(p, is_any_n2, run):
            if isinstance(neighbour, str):
                known = replace(known, cut_short=(*known.cut_short, neighbour))
            else:
                known = replace(known, nearest=(*known.nearest, neighbour))

    if not run.budget.expired:
        supervise(work, run.budget)
    return replace(known, stop=run.why_stopped()) if run.budget.expired else known
