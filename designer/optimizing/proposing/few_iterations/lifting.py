"""Choose a family's shifts for all of its members at once: few harmful cycles, no light words."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy.sparse
from scipy.special import ndtr

from ....analysis.coarse_channels import modelled_information
from ....analysis.codewords import Orbit
from ....analysis.pexit import variance_of
from ....codes.code import Code
from ....codes.family import Family, Member
from ....lifting.quality.cycle_harm import STRENGTHS, HarmfulCycles, harmful_cycles
from ....lifting.quality.harm_annealer import HarmAnnealer
from ....lifting.quality.repair import Rating, Repair, Tactics
from ....lifting.walks.forms import Forms
from ....models.arrays import Array
from ....models.protograph import Protograph
from ....running.run import Run
from ....solvers.budget import Budget, OutOfTime
from ...brief import Brief
from ..shifts import EFFORT_PER_WALK, annealers, walks_for
from .shape import Shape
from .words import NestedWords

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
# Searches are short, so that some thirty can be made; those that matter most are found first.
_SEARCHES, _LONGEST_SEARCH = 30, 0.06
_EFFORT_TO_START = 0.01  # as timed


@dataclass(frozen=True)
class Lift:
    """`words` are each member's light words, and `risks` their error rates over the target.

    The `shifts`, in the order of the protograph's edges, give one of the `families` for each shape.
    """

    shifts: Array
    families: tuple[Family, ...]
    words: tuple[tuple[Orbit, ...], ...]
    risks: Array


class _Model(NamedTuple):
    """All of the families but their shifts.

    `variances` has, for each bit of each member, that of the Gaussian LLR which says as much.
    A table's words are found in its `core`, and a later shift would only move their parity.
    """

    whole: Protograph
    frames: list[Family]
    order: Sequence[int]
    variances: list[Array]
    target_fer: float
    is_a_table: bool
    core: int


class FamilyLifter:
    """One set of shifts for all of the `shapes`, which are one family's or a chain of a table's.

    `ebn0s` are about what each of their members will need. `spent` counts the work.
    """

    def __init__(
        self, brief: Brief, shapes: Sequence[Shape], matrix: Array, order: Sequence[int],
        ebn0s: Sequence[float], rng: np.random.Generator, budget: Budget,
    ) -> None:  # fmt: skip
        self._brief, self._shape, self._rng, self._budget = brief, shapes[-1], rng, budget
        self._whole = Protograph(matrix, self._shape.frame.mother.punctured)
        self._edges = self._whole.edges()
        members = [(shape.k, member) for shape in shapes for member in shape.frame.members]
        variances = [
            _variances(member, modelled_information(brief.channel, ebn0, k / member.n))
            for ebn0, (k, member) in zip(ebn0s, members, strict=True)
        ]
        frames, is_a_table = [shape.frame for shape in shapes], brief.span is not None
        self._model = _Model(
            self._whole, frames, order, variances, brief.target_fer, is_a_table, self._shape.core
        )
        self.spent = _EFFORT_TO_START

    def lift(self, effort: float) -> Lift | None:
        sizes = [frame.z for frame in self._model.frames]
        most = walks_for(_LISTING_SHARE * effort / len(sizes) ** 2)
        fixed = self._shape.fixed_shifts(*self._edges)
        for annealer in annealers(
            self._brief, self._whole, sizes, fixed, lambda: self._cycles(most)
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
        tactics = Tactics(int(np.clip(sweeps, _FEWEST_SWEEPS, _MOST_SWEEPS)))
        search = min(effort / _SEARCHES, _LONGEST_SEARCH)
        critic = _Critic(self._model, annealer, search, Run(self._budget), self._rng)
        repair = Repair(annealer, critic, self._rng, self._budget)
        repair.run(tactics, _EFFORT_TO_START, patience=1)  # one annealing, which may miss the girth
        if repair.best is not None:
            with suppress(OutOfTime):
                repair.run(tactics, effort - self.spent - repair.spent)
        self.spent += repair.spent
        return None if repair.best is None else repair.best.found


def _variances(member: Member, information: Array) -> Array:
    """`information` is that of each bit of a symbol, each of which carries one run of bits."""
    levels = np.arange(member.n) * len(information) // member.n
    variances = np.bincount(member.sent, variance_of(information)[levels], member.code.n)
    variances[member.fillers] = np.inf
    return variances


def _error_rate(word: Orbit, variances: Array, z: int) -> float:
    """How often one of its rotations is taken for the word that was sent."""
    return float(ndtr(-np.sqrt(variances[word.rotations(z)].sum(axis=1)) / 2).sum())


class _Critic:
    """A lift costs its harm from cycles, beside the first lift's, and its members' light words."""

    def __init__(
        self, model: _Model, annealer: HarmAnnealer, search_effort: float, run: Run,
        rng: np.random.Generator,
    ) -> None:  # fmt: skip
        """`search_effort` is for each member's words."""
        self._model, self._annealer, self._effort = model, annealer, search_effort
        self._run, self._rng = run, rng
        self._first_harm: float | None = None
        self.spent = 0.0

    def rate(self, shifts: Array, to_beat: float) -> Rating[Lift] | None:
        model = self._model
        harm = self._annealer.cycles.padded(shifts, self._annealer.z)
        self._first_harm = self._first_harm or harm
        cost = (harm / self._first_harm) ** _POWER_OF_HARM
        edge_rows, edge_columns = model.whole.edges()
        families, risks = [], np.zeros(len(model.variances))
        words: list[tuple[Orbit, ...]] = []
        edges = np.arange(0)
        for frame in model.frames:
            # Each size has its worst word moved, as the smallest size's may be past mending.
            worst_risk, under_the_worst = 0.0, np.arange(0)
            mother = Code((model.whole.J, model.whole.L), frame.z, edge_rows, edge_columns, shifts)
            families.append(frame.changed(mother=mother, layer_order=model.order))
            search = NestedWords(self._effort, self._run, self._rng, extends=model.is_a_table)
            for member in families[-1].members:
                if cost >= to_beat:
                    return None
                index, spent_before = len(words), search.spent
                words.append(search.of(member.code))
                self.spent += search.spent - spent_before
                for word in words[-1]:
                    risk = _error_rate(word, model.variances[index], frame.z) / model.target_fer
                    risks[index] += risk
                    if risk > worst_risk:
                        in_word = np.isin(edge_columns, np.array(word.bits) // frame.z)
                        worst_risk = risk
                        rows = model.core if model.is_a_table else member.code.J
                        under_the_worst = np.flatnonzero(in_word & (edge_rows < rows))
                # A floor that is already high costs decibels only as its log.
                cost += np.log1p(_WEIGHT_OF_WORDS * risks[index]) / len(risks)
            edges = np.union1d(edges, under_the_worst)
        self._run.budget.check()  # or a search that was cut short would pass for a good lift
        members = (member for family in families for member in family.members)
        if cost >= to_beat or not all(member.code.parity_is_last for member in members):
            return None
        edges = np.intersect1d(edges, self._annealer.free)
        if risks.max() <= _NEGLIGIBLE_RISK:
            edges = np.arange(0)
        return Rating(shifts, cost, edges, Lift(shifts, tuple(families), tuple(words), risks))
