"""Choose a family's shifts for all of its members at once: few harmful cycles, no light words."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np
import scipy.sparse
from scipy.special import ndtr

from ....analysis.codewords import Orbit
from ....analysis.distance import DistanceSearch
from ....analysis.pexit import variance_of
from ....codes.code import Code
from ....codes.family import Family
from ....codes.matrix.dense import elimination_effort
from ....lifting.quality.cycle_harm import STRENGTHS, HarmfulCycles, harmful_cycles
from ....lifting.quality.harm_annealer import HarmAnnealer
from ....lifting.walks.forms import Forms
from ....models.arrays import Array
from ....models.protograph import Protograph
from ....running.run import Run
from ....solvers.budget import Budget
from ...brief import Brief
from ..shifts import EFFORT_PER_WALK, annealers, walks_for
from .annealing_kernel import Draft
from .shape import Shape

# Of the effort: what the listing of cycles is sized for, and the first annealing. The rest moves
# shifts under light words.
_LISTING_SHARE, _ANNEALING_SHARE = 0.6, 0.25
# Fewer sweeps leave 4-cycles, and after the most the harm hardly falls.
_FEWEST_SWEEPS, _MOST_SWEEPS = 4, 400
# Errors rose as about this power of the harm from cycles.
_POWER_OF_HARM = 0.4
# A word's errors count this many times: near misses double them, and they also set the floor.
_WEIGHT_OF_WORDS = 6.0
_NEGLIGIBLE_RISK = 0.002  # it then adds about 1% to the cost
_SLACK = 3  # words that are heavier than the lightest by more than this add little
# Searches are short, so that some thirty can be made; those that matter most are found first.
_SEARCHES, _LONGEST_SEARCH = 30, 0.06
_EFFORT_TO_START, _EFFORT_OF_A_MOVE = 0.01, 1e-3  # as timed


@dataclass(frozen=True)
class Lift:
    """`words` are each member's known light words, and `risks` their error rates over the target.

    `worst` is the word with the highest of all, and the rows of its member.
    """

    shifts: Array
    family: Family
    words: tuple[tuple[Orbit, ...], ...]
    risks: Array
    worst: tuple[Orbit, int] | None
    cost: float


class FamilyLifter:
    """`ebn0s` are about what each length will need. `spent` counts the work."""

    def __init__(
        self, brief: Brief, shape: Shape, draft: Draft, ebn0s: Sequence[float],
        rng: np.random.Generator, budget: Budget,
    ) -> None:  # fmt: skip
        self._brief, self._shape, self._rng, self._budget = brief, shape, rng, budget
        self._whole = Protograph(draft.matrix, shape.frame.mother.punctured)
        self._edges, self._order = self._whole.edges(), draft.order.tolist()
        # Of the Gaussian LLR that says as much as a bit does on this channel.
        self._variances = [
            float(variance_of(brief.channel.information(ebn0, brief.k / n).mean()))
            for ebn0, n in zip(ebn0s, brief.lengths, strict=True)
        ]
        self.spent = _EFFORT_TO_START

    def lift(self, effort: float) -> Lift | None:
        shape, most = self._shape, walks_for(_LISTING_SHARE * effort)
        fixed = shape.fixed_shifts(*self._edges)
        for annealer in annealers(
            self._brief, self._whole, shape.z, fixed, lambda: self._cycles(most)
        ):
            if found := self._improved(annealer, effort):
                return found
        return None

    def _cycles(self, most: int) -> HarmfulCycles:
        """Each member's, with the same harm in all."""
        shape, forms, harms = self._shape, [], []
        strengths = STRENGTHS[self._rng.integers(len(STRENGTHS))]
        # Up to three members each get the full number.
        most = most * 3 // max(3, len(shape.rows))
        for member in shape.frame.members:
            rows, columns = member.code.J, member.code.L
            own = Protograph(self._whole.matrix[:rows, :columns], member.code.punctured)
            cycles = harmful_cycles(own, most, self._budget, strengths)
            in_whole = np.flatnonzero(self._edges[0] < rows)[cycles.forms.indices]
            size = len(cycles.harm), len(self._edges[0])
            forms.append(Forms((cycles.forms.data, in_whole, cycles.forms.indptr), shape=size))
            harms.append(cycles.harm / cycles.harm.sum())
            self.spent += most * EFFORT_PER_WALK
        return HarmfulCycles(scipy.sparse.vstack(forms, "csr"), np.concatenate(harms))

    def _improved(self, annealer: HarmAnnealer, effort: float) -> Lift | None:
        """Anneal, and then keep moving a shift under the worst word."""
        sweeps = _ANNEALING_SHARE * effort / (annealer.sweep_effort + 1e-9)
        sweeps = int(np.clip(sweeps, _FEWEST_SWEEPS, _MOST_SWEEPS))
        shifts = annealer.from_scratch(sweeps, self._rng, self._budget)
        self.spent += sweeps * annealer.sweep_effort
        if not annealer.has_girth(shifts):
            return None
        # With the least harm added, lifts that close none of the listed cycles still compare.
        least = 10 * annealer.cycles.harm.min(initial=1.0)
        first = annealer.cycles.of_lift(shifts, annealer.z) + least
        search = min(effort / _SEARCHES, _LONGEST_SEARCH)
        best = self._rated(shifts, 1.0, inf, search)
        while best and best.worst and best.risks.max() > _NEGLIGIBLE_RISK and self.spent < effort:
            (word, rows), (edge_rows, edge_columns) = best.worst, self._edges
            under = np.isin(edge_columns, np.array(word.bits) // annealer.z) & (edge_rows < rows)
            if not len(movable := np.intersect1d(np.flatnonzero(under), annealer.free)):
                break
            moved = self._rng.choice(movable, 1)
            shifts = annealer.near(best.shifts, moved, 0, self._rng, self._budget)
            self.spent += annealer.sweep_effort + _EFFORT_OF_A_MOVE
            if annealer.has_girth(shifts):
                harm = (annealer.cycles.of_lift(shifts, annealer.z) + least) / first
                best = self._rated(shifts, harm, best.cost, search) or best
        return best

    def _rated(self, shifts: Array, harm: float, to_beat: float, effort: float) -> Lift | None:
        """None as soon as it costs more than `to_beat`. `effort` is for each member's words."""
        cost, worst, worst_risk = harm**_POWER_OF_HARM, None, 0.0
        mother = Code((self._whole.J, self._whole.L), self._shape.z, *self._edges, shifts)
        family = self._shape.frame.changed(mother=mother, layer_order=self._order)
        risks, words = np.zeros(len(family.members)), []
        for index, member in enumerate(family.members):
            if cost >= to_beat:
                return None
            run = Run(self._budget, int(self._rng.integers(2**62)))
            search = DistanceSearch(member.code, run, _SLACK, folds=False)
            self.spent += search.find(effort) + min(elimination_effort(member.code), effort)
            words.append(tuple(search.words))
            for word in words[-1]:
                rate = ndtr(-((word.weight * self._variances[index]) ** 0.5) / 2)
                risk = word.size * rate / self._brief.target_fer
                risks[index] += risk
                if risk > worst_risk:
                    worst, worst_risk = (word, member.code.J), risk
            cost += _WEIGHT_OF_WORDS * risks[index] / len(risks)
        if cost >= to_beat or not all(member.code.parity_is_last for member in family.members):
            return None
        return Lift(shifts, family, tuple(words), risks, worst, cost)
