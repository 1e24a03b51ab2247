"""The sets of bits that errors at a high Eb/N0 may gather on.

They are the light codewords and the smaller trapping sets. Neither search is complete, so a set
may be missed, and an estimate built on them then errs low.
"""

from itertools import count

import numpy as np

from ...analysis.codewords import Orbit, orbit_of
from ...analysis.distance import DistanceSearch
from ...analysis.permanent_bounds import code_distance_bound
from ...analysis.trapping import MAX_A, MAX_B, TrappingSearch
from ...codes.code import Code
from ...models.protograph import MAX_CELLS
from ...running.run import Run

LARGEST_SET = 80  # an error on more bits than this belongs to the waterfall
# A word this much heavier than the lightest fails a hundred times less often.
_SLACK = 5
# An unsatisfied check helps the decoder about as much as this many more bits in the set would.
_BITS_PER_CHECK = 3


def most_orbits(code: Code) -> int:
    """An orbit stands for up to z sets, so a code with small circulants needs more of them."""
    return int(np.clip(20_000 // code.z, 400, 5_000))


def light_codewords(code: Code, effort: float, run: Run) -> list[Orbit]:
    search = DistanceSearch(code, run, _SLACK)
    is_small_array = code.z > 1 and code.J * code.L <= MAX_CELLS // 10
    if is_small_array and (word := code_distance_bound(code, effort / 8, run.budget)[1]):
        search.add([np.array(word)])
    search.find(effort)
    return list(search.words)[: most_orbits(code)]


def trapping_sets(code: Code, effort: float, run: Run) -> list[Orbit]:
    """Searches that follow only sets with few odd checks, each larger than the last.

    At a large girth even the shortest cycle has many unsatisfied checks, so their number grows
    until there is something to find.
    """
    kinds: dict[tuple[int, int], list[tuple[int, ...]]] = {}
    for most_open in count(3):
        if effort <= 0 or run.budget.expired or most_open > MAX_B:
            break
        # Chains of degree-2 bits add no odd check, so the size must grow by steps too.
        size = min(MAX_A, most_open + 2 + most_open // 2)
        search = TrappingSearch(code, size, most_open, run, most_open + 2)
        effort = search.run(effort) - 1e-3
        kinds |= search.examples()
    orbits: dict[Orbit, None] = {}
    for a, b in sorted(kinds, key=lambda kind: kind[0] + _BITS_PER_CHECK * kind[1]):
        examples = kinds[a, b][: most_orbits(code) // 3]
        orbits |= dict.fromkeys(orbit_of(code, np.array(bits)) for bits in examples)
        if len(orbits) >= most_orbits(code):
            break
    return list(orbits)[: most_orbits(code)]
