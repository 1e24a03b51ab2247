"""The Eb/N0 at which a code reaches a frame error rate."""

from dataclasses import dataclass
from math import hypot
from typing import Any, ClassVar, NamedTuple

from ..codes.family import Member
from .base import Fact, Figure, Finding, Stop
from .distance import MinimumDistance
from .simulations import FloorEstimate

# No Eb/N0 is given for a rate more than this factor below the counts.
FARTHEST_EXTRAPOLATION = 100
# The highest Eb/N0 that is ever simulated. There is next to no noise there.
HIGHEST_DB = 40


class Count(NamedTuple):
    ebn0: float
    errors: int
    frames: int

    @property
    def fer(self) -> float:
        return self.errors / self.frames

    def __str__(self) -> str:
        return f"{self.errors} of {self.frames:,} frames lost at {self.ebn0:g} dB"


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


@dataclass(frozen=True)
class Performance(Figure):
    """`points` are the counts, as `simulate` writes them. Too few of them give no `crossing`.

    `floor` was estimated at `floor_ebn0`. `counts` are the points in short, and rise by Eb/N0.
    """

    target_fer: float
    crossing: Crossing | None
    decoder: str
    limit_ebn0: float | None
    points: tuple[dict[str, Any], ...]
    floor: FloorEstimate | None = None
    floor_ebn0: float | None = None
    counts: tuple[Count, ...] = ()

    key = label = "performance"
    blank: ClassVar = {"performance": None}

    @property
    def floor_estimate(self) -> float | None:
        return self.floor.fer if self.floor else None

    @property
    def ebn0(self) -> float | None:
        return None if self.crossing is None or self._objection() else round(self.crossing.ebn0, 3)

    @property
    def ebn0_interval(self) -> tuple[float, float] | None:
        if self.crossing is None or self.crossing.interval is None:
            return None
        return round(self.crossing.interval[0], 3), round(self.crossing.interval[1], 3)

    def _objection(self) -> str | None:
        if self.crossing is None and self._fails_everywhere():
            return "the code loses more frames than that even with almost no noise"
        if self.crossing is None:
            return "there was no time to count errors at two levels; give it more time or effort"
        if self.crossing.interval is not None:
            return None
        if self.crossing.is_out_of_reach:
            return "that is more than two decades below the counts; `design simulate` can add more"
        if (self.floor_estimate or 0) > self.target_fer:
            return "the floor is estimated to lie above it; `design simulate` can count further"
        return None

    def _fails_everywhere(self) -> bool:
        return any(own.ebn0 >= HIGHEST_DB and own.fer > self.target_fer for own in self.counts)

    def text(self) -> str:
        rate = f"a frame error rate of {self.target_fer:g}"
        if self.ebn0 is None:
            return f"not given for {rate}: {self._objection()}"
        if self.ebn0_interval is None:
            return (
                f"about {self.ebn0:.2f} dB at {rate}: an extrapolation, as too few errors were "
                "counted near it, and a floor would spoil it"
            )
        low, high = self.ebn0_interval
        return (
            f"{self.ebn0:.2f} dB at {rate} (95%: {low:.2f} to {high:.2f}), counted on fresh noise"
        )

    def facts(self) -> list[Fact]:
        facts, decoder = [Fact("Eb/N0", self.text())], self.settings()
        if self.crossing is None:
            facts.append(Fact("counted", "; ".join(map(str, self.counts))))
        else:
            decoder += f"; {self.crossing.mean_iterations:.1f} iterations on average"
            if self.crossing.interval is None:
                facts.append(Fact("lowest counts", "; ".join(map(str, self.crossing.lowest))))
        if self.floor is not None:
            facts.append(Fact(f"floor at {self.floor_ebn0:g} dB", self.floor.text()))
        else:
            facts.append(Fact("floor", "not estimated"))
        if self.limit_ebn0 is not None:
            limit = f"{self.limit_ebn0:.2f} dB at {self.target_fer:g}, by the normal approximation"
            facts.append(Fact("finite-length limit", limit))
        return [*facts, Fact("decoder", decoder)]

    def settings(self) -> str:
        point = self.points[0] if self.points else {}
        return f"{self.decoder}; {point.get('modulation')}; errors on {point.get('errors_on')} bits"

    def to_json(self) -> dict[str, Any]:
        document: dict[str, Any] = {"target_fer": self.target_fer, "ebn0": self.ebn0}
        document["ebn0_interval"] = self.ebn0_interval and list(self.ebn0_interval)
        if self.crossing is not None:
            lowest = self.crossing.lowest[0]
            document["extrapolated"] = self.ebn0 is not None and self.ebn0_interval is None
            document["lowest_counted"] = lowest._asdict() | {"fer": lowest.fer}
            document["mean_iterations"] = round(self.crossing.mean_iterations, 2)
        document |= {
            "decoder": self.decoder,
            "limit_ebn0": self.limit_ebn0 and round(self.limit_ebn0, 3),
        }
        document |= self.floor.to_json() if self.floor else {"floor_estimate": None}
        return {"performance": document | {"floor_ebn0": self.floor_ebn0, "points": [*self.points]}}


class Gain(NamedTuple):
    """The rival's Eb/N0 less ours, with its 95% interval."""

    db: float
    interval: tuple[float, float]

    def __str__(self) -> str:
        low, high = self.interval
        interval = f"(95%: {low:+.2f} to {high:+.2f})"
        if low > 0:
            return f"we win by {self.db:.2f} dB {interval}"
        if high < 0:
            return f"we lose by {-self.db:.2f} dB {interval}"
        return f"{self.db:+.2f} dB {interval}, which shows no difference"


@dataclass(frozen=True)
class MemberFigures:
    """One length of a family uses its first block `rows`, which hold `edges` ones.

    A `rival` has its own figures, and a `name`.
    """

    n: int
    rows: int
    edges: int
    layer_order: tuple[int, ...]
    performance: Performance | None = None
    min_distance: MinimumDistance | None = None
    rival: "MemberFigures | None" = None
    name: str | None = None

    @classmethod
    def of(cls, member: Member, performance: Performance | None = None) -> "MemberFigures":
        return cls(member.n, member.code.J, member.code.ones, member.layer_order, performance)

    @property
    def gain(self) -> Gain | None:
        """Only where both were counted at the target. Their errors are independent."""
        ours, theirs = self.performance, self.rival.performance if self.rival else None
        if not (ours and ours.ebn0_interval and theirs and theirs.ebn0_interval):
            return None
        assert ours.ebn0 is not None and theirs.ebn0 is not None
        db = theirs.ebn0 - ours.ebn0
        low = db - hypot(theirs.ebn0 - theirs.ebn0_interval[0], ours.ebn0_interval[1] - ours.ebn0)
        high = db + hypot(theirs.ebn0_interval[1] - theirs.ebn0, ours.ebn0 - ours.ebn0_interval[0])
        return Gain(round(db, 3), (round(low, 3), round(high, 3)))

    def against_the_rival(self) -> list[Fact]:
        if (rival := self.rival) is None:
            return []
        theirs = rival.performance.text() if rival.performance else "not measured"
        gain = self.gain or "not given until both are counted at the target; give it more time"
        facts = [Fact(str(rival.name), f"{rival.edges} edges; {theirs}")]
        our_decoder = self.performance.decoder if self.performance else None
        if rival.performance and rival.performance.decoder != our_decoder:
            facts.append(Fact("its best decoder", rival.performance.decoder))
        return [*facts, Fact("gain", str(gain))]

    def to_json(self) -> dict[str, Any]:
        document: dict[str, Any] = {"n": self.n, "rows": self.rows, "edges": self.edges}
        if self.name is not None:
            document |= {"name": self.name, "layer_order": list(self.layer_order)}
        document |= self.min_distance.to_json() if self.min_distance else {}
        if self.rival is not None:
            gain = self.gain
            document |= {"gain_db": gain and gain.db, "gain_interval": gain and list(gain.interval)}
            document["rival"] = self.rival.to_json()
        return document | (self.performance.to_json() if self.performance else Performance.blank)


@dataclass(frozen=True)
class CaseFigures:
    """One length, at one iteration count."""

    k: int
    iterations: int
    figures: MemberFigures

    @property
    def n(self) -> int:
        return self.figures.n

    @property
    def performance(self) -> Performance | None:
        return self.figures.performance

    @property
    def rival(self) -> MemberFigures | None:
        return self.figures.rival

    @property
    def gain(self) -> Gain | None:
        return self.figures.gain

    def to_json(self) -> dict[str, Any]:
        document = {"k": self.k, "iterations": self.iterations} | self.figures.to_json()
        for key in ("rows", "edges", "min_distance"):
            document.pop(key, None)
        return document


@dataclass(frozen=True)
class Cases(Finding):
    """They rise by length, and then by iterations. `stop` says why any was not measured.

    The figures of a single case are the result's own, so they are not repeated here.
    """

    cases: tuple[CaseFigures, ...]
    stop: Stop

    @property
    def members(self) -> tuple[MemberFigures, ...]:
        """Each at the most iterations, which the design's saved decoder has."""
        return tuple({case.figures.n: case.figures for case in self.cases}.values())

    def facts(self) -> list[Fact]:
        if len(self.cases) == 1:
            return self.members[0].against_the_rival()
        measured = [member.performance for member in self.members if member.performance]
        facts = [Fact("decoder", measured[0].settings())] if measured else []
        for member in self.members:
            facts.append(Fact(f"n = {member.n}", f"{member.rows} block rows, {member.edges} edges"))
            facts += _indented(self._facts_of(member))
        return facts

    def _facts_of(self, member: MemberFigures) -> list[Fact]:
        cases, facts = [case for case in self.cases if case.figures.n == member.n], []
        for case in cases:
            own = [Fact("Eb/N0", f"not measured: {self.stop}")]
            if case.figures.performance:
                *own, _decoder = case.figures.performance.facts()
            own += case.figures.against_the_rival()
            if len(cases) > 1:
                own = [Fact("iterations", str(case.iterations)), *_indented(own)]
            facts += own
        if len(self.members) > 1:
            text = member.min_distance.text() if member.min_distance else None
            facts.append(Fact("minimum distance", text or f"not computed: {self.stop}"))
        return facts

    def to_json(self) -> dict[str, Any]:
        members = [member.to_json() for member in self.members]
        cases = [case.to_json() for case in self.cases]
        return {"performance": members[-1]["performance"], "members": members, "cases": cases}


def _indented(facts: list[Fact]) -> list[Fact]:
    return [Fact(f"  {label}", text) for label, text in facts]
