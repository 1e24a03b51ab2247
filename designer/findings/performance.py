"""The noise at which a code reaches a frame error rate.

Every level here is an Eb/N0. On the BSC it is that of hard decisions on BPSK, and is shown as p.
"""

from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from math import ceil, erfc, log
from typing import Any, ClassVar, NamedTuple

from .base import Fact, Figure
from .durations import in_words
from .simulations import FloorEstimate, Reading

# Without an estimate of the floor, no level is given for a rate this far below the counts.
FARTHEST_EXTRAPOLATION = 100
# The highest Eb/N0 that is ever simulated. There is next to no noise there.
HIGHEST_DB = 40
ERRORS_TO_SETTLE = 10  # they tell a rate within a factor of two


class Outcome(StrEnum):
    """How a level for the target was had. MISSED means that there is none."""

    COUNTED = "counted"
    ESTIMATED = "estimated"
    MISSED = "missed"


class Scale(NamedTuple):
    """How a level is shown: in dB, or as the p of a BSC for a code of the rate `bsc_rate`."""

    bsc_rate: float | None = None

    @property
    def key(self) -> str:
        return "ebn0" if self.bsc_rate is None else "p"

    @property
    def label(self) -> str:
        return "Eb/N0" if self.bsc_rate is None else "crossover probability"

    def value(self, ebn0: float | None) -> float | None:
        if ebn0 is None:
            return None
        if self.bsc_rate is None:
            return round(ebn0, 3)
        return float(f"{erfc((self.bsc_rate * 10 ** (ebn0 / 10)) ** 0.5) / 2:.4g}")

    def values(self, interval: tuple[float, float] | None) -> list[float] | None:
        """Rising."""
        return None if interval is None else sorted(self.value(end) or 0.0 for end in interval)

    def number(self, ebn0: float) -> str:
        return f"{ebn0:.2f}" if self.bsc_rate is None else f"{self.value(ebn0):#.3g}"

    def text(self, ebn0: float) -> str:
        return f"{self.number(ebn0)} dB" if self.bsc_rate is None else f"p = {self.number(ebn0)}"

    def between(self, interval: tuple[float, float]) -> str:
        first, last = interval if self.bsc_rate is None else interval[::-1]
        return f"{self.number(first)} to {self.number(last)}"


class Count(NamedTuple):
    ebn0: float
    errors: int
    frames: int

    @property
    def fer(self) -> float:
        return self.errors / self.frames


class FloorAt(NamedTuple):
    ebn0: float
    estimate: FloorEstimate


@dataclass(frozen=True)
class Crossing:
    """With an `interval` (95%) it was counted; without, it is read off a line through the counts.

    `lowest` starts with the lowest rate that has enough errors, and goes on with the counts beyond.
    """

    target_fer: float
    ebn0: float
    interval: tuple[float, float] | None
    lowest: tuple[Count, ...]
    mean_iterations: float

    @property
    def is_out_of_reach(self) -> bool:
        return self.lowest[0].fer > FARTHEST_EXTRAPOLATION * self.target_fer

    def beside(self, floors: tuple[FloorAt, ...]) -> float | None:
        """Where both the line and the floor are down to the target, if that can be said.

        The `floors` rise by Eb/N0, and between two of them the floor's log is taken to be a line.
        """
        if self.interval is not None:
            return self.ebn0
        known = [(level, own.fer) for level, own in floors if own.fer]
        if not any(level >= round(self.ebn0, 2) for level, _ in known):
            is_above = any(fer > self.target_fer for _, fer in known)
            return None if self.is_out_of_reach or is_above else self.ebn0
        if known[-1][1] > self.target_fer:
            return None
        ebn0 = self.ebn0
        for (level, fer), (next_level, next_fer) in pairwise(known):
            if fer > self.target_fer >= next_fer:
                share = log(fer / self.target_fer) / log(fer / next_fer)
                ebn0 = max(ebn0, level + share * (next_level - level))
        return ebn0


@dataclass(frozen=True)
class Performance(Figure):
    """`points` are the counts, as `simulate` writes them. Too few of them give no `crossing`.

    `floors` and `counts`, which are the points in short, rise by Eb/N0. `reading` is for a coarse
    channel at the level that is given. A frame there takes about `frame_seconds` on one core.
    """

    target_fer: float
    crossing: Crossing | None
    decoder: str
    limit_ebn0: float | None
    points: tuple[dict[str, Any], ...]
    floors: tuple[FloorAt, ...] = ()
    counts: tuple[Count, ...] = ()
    scale: Scale = Scale()  # noqa: RUF009, as it can't be changed
    reading: Reading | None = None
    frame_seconds: float = 0.0

    key = label = "performance"
    blank: ClassVar = {"performance": None}

    @property
    def ebn0(self) -> float | None:
        level = self.crossing.beside(self.floors) if self.crossing else None
        return None if level is None else round(level, 3)

    @property
    def ebn0_interval(self) -> tuple[float, float] | None:
        if self.crossing is None or self.crossing.interval is None:
            return None
        return round(self.crossing.interval[0], 3), round(self.crossing.interval[1], 3)

    @property
    def p(self) -> float | None:
        return None if self.scale.bsc_rate is None else self.scale.value(self.ebn0)

    @property
    def efficiency(self) -> float | None:
        return self.reading.efficiency if self.reading else None

    @property
    def outcome(self) -> Outcome:
        if self.ebn0 is None:
            return Outcome.MISSED
        return Outcome.COUNTED if self.ebn0_interval else Outcome.ESTIMATED

    @property
    def floor_estimate(self) -> float | None:
        return self._floor.estimate.fer if self._floor else None

    @property
    def floor_ebn0(self) -> float | None:
        return self._floor.ebn0 if self._floor else None

    @property
    def _floor(self) -> FloorAt | None:
        """The one nearest to the level that is given, or else the last that has a figure."""
        known = [own for own in self.floors if own.estimate.fer] or self.floors
        level = HIGHEST_DB if self.ebn0 is None else self.ebn0
        return min(known, key=lambda own: abs(own.ebn0 - level), default=None)

    @property
    def _has_a_high_floor(self) -> bool:
        return (self.floor_estimate or 0) > self.target_fer

    @property
    def _fails_everywhere(self) -> bool:
        return any(own.ebn0 >= HIGHEST_DB and own.fer > self.target_fer for own in self.counts)

    def _why_missed(self) -> str:
        if self._fails_everywhere:
            return "the code loses more frames than that even with almost no noise"
        if self.crossing is None:
            return "there was no time to count errors at two levels"
        if self._has_a_high_floor:
            return "the floor is estimated to lie above it wherever that was tried"
        return "that is more than two decades below the counts, and the floor there has no estimate"

    def sentence(self) -> str:
        if self.outcome is not Outcome.MISSED:
            return ""
        return f"The target of {self.target_fer:g} was missed: {self._why_missed()}."

    def text(self) -> str:
        rate = f"a frame error rate of {self.target_fer:g}"
        if self.ebn0 is None:
            return f"not given for {rate}: {self._why_missed()}"
        level = self.scale.text(self.ebn0)
        if self.ebn0_interval is not None:
            interval = self.scale.between(self.ebn0_interval)
            return f"{level} at {rate} (95%: {interval}), counted on fresh noise"
        start = f"about {level} at {rate}: estimated, as too few errors were counted near it"
        if self._floor is None or self.floor_estimate is None:
            return f"{start}. It is an extrapolation, and a floor would spoil it"
        doubt = "may err low" if self._floor.estimate.is_usable else "may be far off either way"
        return f"{start}. It is from an extrapolation and the floor's estimate, which {doubt}"

    def _count_text(self, count: Count) -> str:
        return f"{count.errors} of {count.frames:,} frames lost at {self.scale.text(count.ebn0)}"

    def facts(self) -> list[Fact]:
        facts, decoder = [Fact(self.scale.label, self.text())], self.settings()
        facts += self.reading.facts() if self.reading else []
        if self.crossing is None:
            facts.append(Fact("counted", "; ".join(map(self._count_text, self.counts))))
        else:
            decoder += f"; {self.crossing.mean_iterations:.1f} iterations on average"
            if self.crossing.interval is None:
                lowest = "; ".join(map(self._count_text, self.crossing.lowest))
                facts.append(Fact("lowest counts", lowest))
        for level, estimate in self.floors:
            facts.append(Fact(f"floor at {self.scale.text(level)}", estimate.text()))
        if not self.floors:
            facts.append(Fact("floor", "not estimated"))
        if advice := self._what_would_settle_it():
            facts.append(Fact("to settle it", advice))
        if self.limit_ebn0 is not None:
            limit = f"{self.scale.text(self.limit_ebn0)} at {self.target_fer:g}"
            facts.append(Fact("finite-length limit", f"{limit}, by the normal approximation"))
        return [*facts, Fact("decoder", decoder)]

    def _what_would_settle_it(self) -> str | None:
        if self.outcome is Outcome.COUNTED:
            return None
        if self._fails_everywhere:
            return "give the decoder more iterations or wider bits"
        if self.crossing is None:
            return "give it more time or effort"
        if self.ebn0 is None and self._has_a_high_floor:
            return (
                "design again with more time, a higher --min-column-degree or --min-distance, or a "
                "decoder with wider bits"
            )
        frames = ceil(ERRORS_TO_SETTLE / self.target_fer)
        level = self.scale.value(self.crossing.ebn0 if self.ebn0 is None else self.ebn0)
        return (
            f"{ERRORS_TO_SETTLE} errors at the target take {frames:.0e} frames, or "
            f"{in_words(frames * self.frame_seconds)} on one core: `design simulate FILE "
            f"--{self.scale.key} {level} {self._options()}--min-errors {ERRORS_TO_SETTLE} "
            f"--max-frames {min(3 * frames, 10**15)}`"
        )

    def _options(self) -> str:
        """Those of `simulate` that a saved design does not settle by itself."""
        point = self.points[0] if self.points else {}
        options = {name: point.get(name) for name in ("channel", "modulation", "reads", "sent")}
        options["iterations"] = point.get("decoder_settings", {}).get("iterations")
        options["errors-on"] = point.get("errors_on")
        usual = (None, "awgn", "bpsk")
        return "".join(f"--{name} {own} " for name, own in options.items() if own not in usual)

    def settings(self) -> str:
        point = self.points[0] if self.points else {}
        channel = point.get("modulation") or point.get("channel")
        if reads := point.get("reads"):
            channel = f"{channel}, read {'once' if reads == 1 else f'{reads} times'}"
        return f"{self.decoder}; {channel}; errors on {point.get('errors_on')} bits"

    def to_json(self) -> dict[str, Any]:
        scale, key = self.scale, self.scale.key
        document: dict[str, Any] = {"target_fer": self.target_fer, key: scale.value(self.ebn0)}
        document[f"{key}_interval"] = scale.values(self.ebn0_interval)
        document |= {"outcome": self.outcome.value, "to_settle": self._what_would_settle_it()}
        document |= self.reading.to_json() if self.reading else {}
        if self.crossing is not None:
            lowest = self.crossing.lowest[0]
            document["extrapolated"] = self.outcome is Outcome.ESTIMATED
            document["lowest_counted"] = {
                key: scale.value(lowest.ebn0), "errors": lowest.errors, "frames": lowest.frames,
                "fer": lowest.fer,
            }  # fmt: skip
            document["mean_iterations"] = round(self.crossing.mean_iterations, 2)
        document |= {"decoder": self.decoder, f"limit_{key}": scale.value(self.limit_ebn0)}
        document |= self._floor.estimate.to_json() if self._floor else {"floor_estimate": None}
        document[f"floor_{key}"] = scale.value(self.floor_ebn0)
        document["floors"] = [{key: scale.value(at)} | own.to_json() for at, own in self.floors]
        return {"performance": document | {"points": [*self.points]}}
