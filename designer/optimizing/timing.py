"""How long a design takes by default, and how much of its time goes to measuring the result."""

from ..findings.performance import ERRORS_TO_SETTLE
from ..running.run import Run
from .brief import Brief
from .expectations import LOW_FER, USUAL_LAST_ITERATIONS

DEFAULT_SECONDS, DEFAULT_SECONDS_FOR_A_TABLE = 60.0, 1800.0
_LONGEST_DEFAULT_COUNT = 600.0
_USUAL_SHARE = 0.2  # in a minute, that reaches the default target at a few thousand bits
_MOST_SHARE = 0.55  # so that counting a low target leaves the search nearly half
_SHARE_IF_TOO_DEEP = 0.35  # most of it then goes to estimating the floor


def default_seconds(brief: Brief, sides: int, run: Run) -> float:
    """A minute, or in fixed point as long as it takes to count a low target, if that is minutes."""
    counting = _counting_effort(brief, sides, run)
    if brief.decoder.bits and brief.target_fer < LOW_FER and counting <= _LONGEST_DEFAULT_COUNT:
        return max(DEFAULT_SECONDS, counting / _MOST_SHARE)
    return DEFAULT_SECONDS


def measuring_share(brief: Brief, sides: int, effort: float, run: Run) -> float:
    """`sides` is 2 with a rival."""
    if brief.target_fer > LOW_FER:
        return _USUAL_SHARE
    needed = _counting_effort(brief, sides, run) / min(effort, run.budget.remaining + 1e-9)
    # A crossing counts as measured with half of those errors, at up to three times the target.
    if needed > 3 * _MOST_SHARE:
        return _SHARE_IF_TOO_DEEP
    return min(max(needed, _USUAL_SHARE), _MOST_SHARE)


def _counting_effort(brief: Brief, sides: int, run: Run) -> float:
    """For each thread."""
    frame = sum(case.usual_effort(USUAL_LAST_ITERATIONS) for case in brief.cases)
    return sides * frame * ERRORS_TO_SETTLE / brief.target_fer / run.threads
