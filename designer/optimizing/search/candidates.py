"""A design with its counts, and its form in a saved search."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, field
from math import inf
from typing import Any, NamedTuple

import numpy as np

from ...analysis.codewords import Orbit
from ...formats.json_forms import read_family
from ...models.arrays import Array
from ..proposing.plans import Design, Proposer

_WORDS_SAVED = 20  # of each member; the lightest carry nearly all of the floor


class Counts(NamedTuple):
    """Of the errors, `small` ended with few wrong bits, as in a floor, and `medium` with more."""

    ebn0: float
    frames: int
    errors: int
    small: int = 0
    medium: int = 0
    effort: float = 0.0
    has_medium: bool = False  # in a short code, whatever is not small is large

    @property
    def large(self) -> int:
        return self.errors - self.small - self.medium


class Floor(NamedTuple):
    ebn0: float
    fer: float
    effort: float = 1.0


@dataclass(eq=False)
class Candidate:
    """`counts` has a list for each case, and `floors` a list of estimates for some.

    `Ranking` sets the rest.
    """

    design: Design
    counts: list[list[Counts]]
    floors: dict[int, list[Floor]] = field(default_factory=dict)
    ebn0s: Array = field(default_factory=lambda: np.zeros(0))
    score: float = inf
    uncertainty: float = 0.0

    @property
    def cautious(self) -> float:
        return self.score + self.uncertainty

    @property
    def hopeful(self) -> float:
        return self.score - self.uncertainty

    def to_json(self) -> dict[str, Any]:
        design = self.design
        assert design.plan is not None
        return {
            "plan": design.plan.to_json(),
            "family": design.family.design_json(),
            "smaller": [family.design_json() for family in design.smaller],
            "floors_of_words": design.floors,
            "words": [[astuple(word) for word in own[:_WORDS_SAVED]] for own in design.words],
            "counts": self.counts,
            "floors": [[case, *floor] for case, own in self.floors.items() for floor in own],
        }

    @classmethod
    def from_json(cls, entry: dict[str, Any], proposers: Sequence[Proposer]) -> "Candidate":
        if "plan" not in entry:
            entry = _from_two_searches(entry)
        plans = (own.plan_from_json(entry["plan"]) for own in proposers)
        plan = next(filter(None, plans), None)  # without its proposer, it can still win
        words = tuple(
            tuple(Orbit(weight, tuple(bits), size) for weight, bits, size in own)
            for own in entry["words"]
        )
        smaller = tuple(map(read_family, entry.get("smaller", ())))
        floors = tuple(map(float, entry.get("floors_of_words", ())))
        estimates: dict[int, list[Floor]] = {}
        for case, *floor in entry["floors"]:
            estimates.setdefault(case, []).append(Floor(*floor))
        return cls(
            Design(plan, read_family(entry["family"]), words, smaller, floors),
            [[Counts(*counts) for counts in own] for own in entry["counts"]],
            estimates,
        )


def _from_two_searches(entry: dict[str, Any]) -> dict[str, Any]:
    """Format 1 first had one layout for a single length, and another for a family."""
    if "layout" in entry:
        floors = [[0, *entry["floor"]]] if entry["floor"] else []
        words, counts = [entry["words"]], [entry["counts"]]
    else:
        floors, words = [], [[] for _ in entry["counts"]]
        counts = [[(db, frames, errors) for db, errors, frames in own] for own in entry["counts"]]
    return entry | {"plan": entry, "words": words, "counts": counts, "floors": floors}
