"""What to expect of a good code, before any has been tried."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from ..analysis.coarse_channels import coarseness, soft_ebn0
from ..analysis.finite_length import least_ebn0
from ..analysis.pexit_kernel import Coarseness
from .brief import Brief, Case

# Our designs come this close to the finite-length limit: 0.3 dB, and more when they are short.
# benchmarks/fitting.py fits both.
_GAP_DB, _SHORT_GAP_DB = 0.3, 11.0
# A floor this far below the target leaves room at a tenth of the target too.
FLOOR_MARGIN = 40
# A table serves users with other targets than its designer's, so it must have no floor above this.
FLOOR_FER = 1e-4
# No trial of a search counts this far down, so from here on it estimates floors as well.
LOW_FER = 1e-5
USUAL_LAST_ITERATIONS = 4  # of a frame near a low target
_USUAL_BLOCK_COLUMNS = 10  # so that a word has n/10 rotations
_USUAL_LENGTH = 2000  # the efforts of the search were set for codes up to this long


@lru_cache(maxsize=1024)
def first_guess_db(case: Case, target_fer: float) -> float:
    """For BPSK and an ideal decoder, so it errs low for any other case."""
    limit = least_ebn0(case.n, case.k, target_fer, case.channel)
    return limit + _GAP_DB + _SHORT_GAP_DB / case.n**0.5


def soft_guess_db(case: Case, target_fer: float) -> float:
    """The same on the scale of PEXIT, which differs for a coarse channel."""
    return soft_ebn0(case.channel, first_guess_db(case, target_fer), case.rate)


@lru_cache(maxsize=1024)
def coarseness_of(case: Case, target_fer: float) -> Coarseness:
    """It changes little with the level, so that at the first guess serves for all."""
    return coarseness(case.channel, first_guess_db(case, target_fer), case.rate)


def first_guesses_db(brief: Brief) -> list[float]:
    return [first_guess_db(case, brief.target_fer) for case in brief.cases]


def moved_guesses_db(brief: Brief, ebn0s: Sequence[float], other: Brief) -> list[float]:
    """From what a graph needs in a brief's last cases, to the same cases at another k or target."""
    last = len(other.cases)
    changes = np.subtract(first_guesses_db(other), first_guesses_db(brief)[-last:])
    return (changes + ebn0s[-last:]).tolist()


def for_its_floor(brief: Brief) -> Brief:
    """With the target at which its light words are weighed."""
    if brief.span is None:
        return brief
    return replace(brief, target_fer=min(brief.target_fer, FLOOR_FER))


def channel_deviation_db(case: Case) -> float:
    """How far the noise of one frame strays from its mean: one deviation, on the limit's curve."""
    three, four = (least_ebn0(case.n, case.k, float(ndtr(-own)), case.channel) for own in (3, 4))
    return four - three


def depth_of_a_word(case: Case, fer: float) -> float:
    """How many deviations of the noise a word lies away, if its rotations have this error rate."""
    return float(-ndtri(fer / (case.n / _USUAL_BLOCK_COLUMNS)))


def needed_distance(case: Case, target_fer: float) -> float:
    """The weight of a word whose rotations together make errors well below the target."""
    depth = depth_of_a_word(case, target_fer / FLOOR_MARGIN)
    return float(depth**2 / (2 * case.rate * 10 ** (soft_guess_db(case, target_fer) / 10)))


def length_factor(brief: Brief) -> float:
    """A long code needs more effort for a lift, and for a trial that holds a few batches."""
    return max(1.0, brief.n / _USUAL_LENGTH) ** 0.5


def minds_its_floor(brief: Brief) -> bool:
    """Whether the search estimates its candidates' floors all along, and mends them."""
    return brief.target_fer <= LOW_FER and brief.channel.is_bitwise and brief.span is None


def is_too_deep(frame_effort: float, target_fer: float, effort: float) -> bool:
    """Whether this effort would not count one error at ten times the target."""
    return 10 * target_fer * effort < frame_effort
