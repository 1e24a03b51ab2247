"""The sets of bits that errors at a high Eb/N0 may gather on.

They are the light codewords and the smaller trapping sets. Neither search is complete, so a set
may be missed, and an estimate built on them then errs low.
"""

import numpy as np

from ...analysis.codewords import Orbit, check_degrees, orbit_of
from ...analysis.distance import DistanceSearch
from ...analysis.permanent_bounds import code_distance_bound
from ...analysis.tanner import Tanner, tanner_graph
from ...codes.code import Code
from ...models.arrays import Array
from ...models.protograph import MAX_CELLS
from ...running.run import Run
from ..link import Link
from .suspects_kernel import Beam, Costs, extend_sets

LARGEST_SET = 80  # an error on more bits than this belongs to the waterfall
# A word this much heavier than the lightest fails a hundred times less often.
_SLACK = 5
# What an unsatisfied check adds to a set's cost, where a bit adds 1. Min-sum's correction damps an
# error along a chain of light bits, so there a bit adds the edges that it lacks of the free degree.
# Without that, such chains filled the beam, and floors were missed by a factor of a hundred.
_COST_OF_A_CHECK, _FREE_DEGREE = 3, 4
_SIZES = 28  # sets have fewer bits than this, not counting those of degree 1
# Every set grows from a small one, so past this size the effort falls as its square. Of the sets
# that failed most in four codes of rate 8/9, that found twice as many as equal efforts did.
_SMALL = 8
# The steps of the search from one set; more did worse than more sets. Their effort is as timed.
_STEPS_PER_SET, _STEPS_PER_EFFORT = 1_500, 1.2e8
_NARROWEST, _WIDEST = 50, 8_000  # in sets of one size
_SHARE_OF_A_KIND = 0.15  # sets of one size and cost are of one kind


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


def trapping_sets(link: Link, effort: float, run: Run, through: Array | None = None) -> list[Orbit]:
    """The cheapest that a beam search finds, in order. A set's cost stands for how rarely it fails.

    Each size in turn is extended by paths that close a cycle, as in Hashemi and Banihashemi, "New
    Characterization and Efficient Exhaustive Search Algorithm for Leafless Elementary Trapping
    Sets of Variable-Regular LDPC Codes" (2016). Keeping only the cheapest lets it reach large sets.
    With `through`, every set has a bit in one of those block columns.
    """
    code, graph = link.code, tanner_graph(link.code)
    costs = _costs(link, graph, np.random.default_rng(run.seed))
    shares = np.maximum(np.arange(_SIZES), _SMALL) ** -2.0
    steps = effort * _STEPS_PER_EFFORT * shares / shares.sum()
    widths = np.clip(steps // _STEPS_PER_SET, _NARROWEST, _WIDEST).astype(int)
    slots = _SIZES, 2 * widths.max()  # so that few good sets meet in one slot
    beam = Beam(np.zeros((*slots, _SIZES), np.int32), np.full(slots, np.inf))
    # Up to a rotation, every set has the first bit of some block.
    firsts = np.argsort(costs.on_a_path[:: code.z], kind="stable") * code.z
    if through is not None:
        firsts = firsts[np.isin(firsts // code.z, through)]
    sets = firsts[costs.on_a_path[firsts] > 0][: widths.sum(), None]
    for size in range(2, _SIZES):
        if len(sets) and not run.budget.expired:
            each = max(int(steps[size - 1] / len(sets)), _STEPS_PER_SET)
            extend_sets(graph, costs, np.ascontiguousarray(sets, np.int32), each, beam)
        kept = np.argsort(beam.costs[size], kind="stable")[: widths[size]]
        sets = beam.bits[size, kept[beam.costs[size, kept] < np.inf], :size]
    chosen = _cheapest(beam, most_orbits(code))
    return [orbit_of(code, _with_single_bits(members, code, graph)) for members in chosen]


def _cheapest(beam: Beam, count: int) -> list[Array]:
    """The costs are rough, so no one kind of set may take more than a share of the places."""
    chosen = list[Array]()
    for cost in np.unique(beam.costs[beam.costs < np.inf]):
        for size in range(_SIZES):
            slots = np.flatnonzero(beam.costs[size] == cost)[: int(_SHARE_OF_A_KIND * count)]
            chosen += list(beam.bits[size, slots, :size])
        if len(chosen) >= count:
            break
    return chosen[:count]


def _costs(link: Link, graph: Tanner, rng: np.random.Generator) -> Costs:
    """A bit of degree 1 can satisfy its check, so that check costs little."""
    code, degrees = link.code, np.diff(graph.bit_starts.astype(np.int64))
    blocks, offsets = np.divmod(np.arange(code.n), code.z)
    of_bits = np.ones_like(degrees)
    if link.spec.rule != "sum-product":
        of_bits = np.maximum(0, _FREE_DEGREE - degrees)
    of_bits[np.isin(blocks, code.punctured)] = 0
    of_checks = np.full(code.m, _COST_OF_A_CHECK)
    of_checks[graph.checks[graph.bit_starts[:-1][degrees == 1]]] = 1
    alone = of_bits + code.to_sparse().T @ of_checks
    on_a_path = np.where(degrees < 2, 0, np.maximum(1, alone - 2 * _COST_OF_A_CHECK))
    of_blocks = rng.normal(size=code.L) + 1j * rng.normal(size=code.L)
    labels = of_blocks[blocks] * np.exp(2j * np.pi * offsets / code.z)
    return Costs(of_bits, of_checks, on_a_path, labels)


def _with_single_bits(members: Array, code: Code, graph: Tanner) -> Array:
    """With a bit of degree 1 for each odd check that has one."""
    starts = graph.bit_starts
    checks, times = check_degrees(code, members)
    singles = []
    for check in checks[times % 2 == 1]:
        own = graph.bits[graph.check_starts[check] : graph.check_starts[check + 1]]
        singles += own[starts[own + 1] - starts[own] == 1][:1].tolist()
    return np.array([*members, *singles])
