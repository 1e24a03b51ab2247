"""A recipe as a plan of the search: tune its protograph, and then lift that."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from ....codes.family import Family
from ....models.arrays import Array
from ....solvers.budget import Budget
from ...brief import Brief
from ...expectations import length_factor
from ..plans import Allowance, Built, Design
from .layout import Layout
from .lifting import ShiftChooser, can_be_cut
from .protographs import Recipe, make_protograph
from .tuning_kernel import Goals

# The efforts for tuning and for lifting, if 500 s are spent in all. Most goes to the protograph, as
# the finalists are lifted again.
_TUNING, _LIFTING = 0.8, 0.2


@dataclass(frozen=True)
class ThresholdPlan:
    """The plan of a finished design has that design's protograph as its recipe's `start`."""

    recipe: Recipe

    def build(
        self, brief: Brief, allowance: Allowance, rng: np.random.Generator, budget: Budget
    ) -> Built:
        recipe, longer = self.recipe, length_factor(brief)
        tuning = _TUNING * allowance.scale * longer
        matrix, spent = make_protograph(brief, recipe, tuning, rng, budget)
        if matrix is None:
            return Built(None, spent)
        chooser = ShiftChooser(brief, recipe.layout, rng, budget)
        lifting = max(_LIFTING * allowance.scale * longer**0.5, allowance.lifting)
        if (lifted := chooser.lift(matrix, lifting)) is None:
            return Built(None, spent + chooser.spent)
        (family, words), finished = lifted, ThresholdPlan(replace(recipe, start=matrix, heat=0.0))
        return Built(Design(finished, family, (words,)), spent + chooser.spent)

    def fixed_shifts(self, rows: Array, columns: Array) -> dict[int, int]:
        return self.recipe.layout.fixed_shifts(rows, columns)

    def allows(self, brief: Brief, family: Family) -> bool:
        return family.mother.parity_is_last and can_be_cut(brief, family)

    def to_json(self) -> dict[str, Any]:
        recipe = self.recipe
        assert recipe.start is not None
        return {
            "layout": asdict(recipe.layout),
            "goals": recipe.goals._asdict(),
            "matrix": recipe.start.tolist(),
        }

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "ThresholdPlan":
        types = Goals.__annotations__  # JSON can't tell a whole float, and the kernels can
        goals = Goals(**{name: types[name](value) for name, value in saved["goals"].items()})
        return cls(Recipe(Layout(**saved["layout"]), goals, np.array(saved["matrix"]), 0.0))
