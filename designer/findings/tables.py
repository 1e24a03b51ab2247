"""What is said of a table: each of its lifting sizes, and a grid of measured cases."""

from dataclasses import dataclass
from fractions import Fraction
from math import hypot
from typing import Any, NamedTuple

from ..codes.table import Table
from .base import Fact, Finding, Stop
from .cases import CaseFigures, Gain


@dataclass(frozen=True)
class WholeTable(Finding):
    table: Table

    def facts(self) -> list[Fact]:
        facts = [Fact("table", self.table.summary())]
        return facts + ([Fact("decoder", self.table.decoder.key)] if self.table.decoder else [])

    def to_json(self) -> dict[str, Any]:
        return {"table": self.table.to_json()}


@dataclass(frozen=True)
class TableLifts(Finding):
    """`simulated` are the k of the search. The `plain` sizes were lifted for their girth alone."""

    simulated: tuple[int, ...]
    plain: tuple[int, ...]
    stop: Stop

    def sentence(self) -> str:
        sentence = "Every lifting size is free of 4-cycles, and encodes in linear time."
        if self.simulated:
            ks = ", ".join(map(str, self.simulated))
            sentence += f" The search simulated only k = {ks}, and with other shifts than these."
        if self.plain:
            sentence += (
                f" As {self.stop}, the shifts for z = {', '.join(map(str, self.plain))} were "
                "chosen for their girth alone, so those sizes may have a high floor."
            )
        return sentence

    def to_json(self) -> dict[str, Any]:
        return {"simulated_k": list(self.simulated), "lifted_for_girth_alone": list(self.plain)}


class LightestWord(NamedTuple):
    """Of the code with these sizes. `codeword` has its ones, and is None if no word was found."""

    k: int
    n: int
    weight: int | None
    codeword: tuple[int, ...] | None


class LiftingSize(NamedTuple):
    """`words` has one for each rate, or none if the search for them did not run."""

    z: int
    ks: range
    girth: int | None
    words: tuple[LightestWord, ...]


@dataclass(frozen=True)
class LiftingSizes(Finding):
    sizes: tuple[LiftingSize, ...]
    stop: Stop

    def facts(self) -> list[Fact]:
        heading = (
            "the girth of the whole graph, and the lightest word that a short search found at each "
            "rate for the size's largest k. A lighter word may exist"
        )
        facts = [Fact("lifting sizes", heading)]
        for size in self.sizes:
            weights = ", ".join(str(word.weight or "none") for word in size.words)
            words = f"words of weight {weights}" if weights else f"no search, as {self.stop}"
            served = f"k from {size.ks[0]} to {size.ks[-1]}"
            facts.append(
                Fact(f"  z = {size.z}", f"{served}; girth {size.girth or 'infinite'}; {words}")
            )
        return facts

    def to_json(self) -> dict[str, Any]:
        listed = [
            {
                "z": size.z,
                "k": [size.ks[0], size.ks[-1]],
                "girth": size.girth,
                "lightest_words": [word._asdict() for word in size.words],
            }
            for size in self.sizes
        ]
        return {"lifting_sizes": listed}


class Cell(NamedTuple):
    """`clocks` are for a frame, if there is a latency."""

    rate: Fraction
    case: CaseFigures
    clocks: int | None = None

    def __str__(self) -> str:
        return f"k = {self.case.k}, rate {self.rate} and {self.case.iterations} iterations"


@dataclass(frozen=True)
class Grid(Finding):
    """Its cells rise by k, by length and by iterations. `rival` is a name.

    The grid at the design's target gives the result its `cases`. Another lies in the waterfall.
    """

    target_fer: float
    cells: tuple[Cell, ...]
    rival: str | None
    stop: Stop
    is_at_the_target: bool = True

    @property
    def _gains(self) -> list[tuple[Gain, Cell]]:
        return [(cell.case.gain, cell) for cell in self.cells if cell.case.gain]

    @property
    def mean_gain(self) -> Gain | None:
        """Over the cells that have a gain, whose errors are taken to be independent."""
        if not (gains := [gain for gain, _ in self._gains]):
            return None
        mean = sum(gain.db for gain in gains) / len(gains)
        below = hypot(*(gain.db - gain.interval[0] for gain in gains)) / len(gains)
        above = hypot(*(gain.interval[1] - gain.db for gain in gains)) / len(gains)
        return Gain(round(mean, 3), (round(mean - below, 3), round(mean + above, 3)))

    @property
    def worst(self) -> Cell | None:
        return min(self._gains, key=lambda pair: pair[0].db)[1] if self._gains else None

    def facts(self) -> list[Fact]:
        is_bsc = any(cell.case.performance and cell.case.performance.p for cell in self.cells)
        heading = f"{'p' if is_bsc else 'Eb/N0 in dB'} with its 95% interval, on fresh noise"
        if self.rival:
            heading += f", and the gain over {self.rival} at its best"
            heading += ", as hard decisions on BPSK" if is_bsc else ""
        facts = [Fact(f"at a frame error rate of {self.target_fer:g}", heading)]
        for cell in self.cells:
            case = cell.case
            label = f"  k = {case.k}, n = {case.n}, {case.iterations} iterations"
            label += f", {cell.clocks} clocks" if cell.clocks else ""
            facts.append(Fact(label, self._text_of(case)))
        if self.mean_gain and self.worst:
            counted, cells = len(self._gains), len(self.cells)
            of = f"all {cells}" if counted == cells else f"only {counted} of the {cells}"
            facts.append(Fact(f"  mean gain, over {of} cells", str(self.mean_gain)))
            facts.append(Fact(f"  worst of those, at {self.worst}", str(self.worst.case.gain)))
        return facts

    def _text_of(self, case: CaseFigures) -> str:
        if (ours := case.performance) is None:
            return f"not measured, as {self.stop}"
        if ours.ebn0 is None:
            return "not reached by the counts; give it more time"
        level = ours.scale.number(ours.ebn0)
        if ours.ebn0_interval is None:
            return f"about {level}, an extrapolation that a floor would spoil"
        text = f"{level} ({ours.scale.between(ours.ebn0_interval)})"
        if ours.efficiency is not None:
            text += f"; efficiency {ours.efficiency:.3f}"
        if self.rival:
            text += f"; {case.gain or f'{self.rival} was not counted there; give it more time'}"
        return text

    def to_json(self) -> dict[str, Any]:
        mean, worst = self.mean_gain, self.worst
        document = {
            "mean_gain_db": mean and mean.db,
            "mean_gain_interval": mean and list(mean.interval),
            "cases_with_a_gain": len(self._gains),
            "worst_case": worst and self.cells.index(worst),
            "cases": [
                {"rate": float(rate), "edges": case.figures.edges, "clocks": clocks}
                | case.to_json()
                for rate, case, clocks in self.cells
            ],
        }
        return document if self.is_at_the_target else {"waterfall": document}
