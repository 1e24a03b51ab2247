"""A design's figures in each of its cases, beside its rival's."""

from dataclasses import dataclass
from math import hypot
from typing import Any, NamedTuple

from ..codes.family import Member
from .base import Fact, Finding, Stop
from .distance import MinimumDistance
from .performance import Outcome, Performance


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
        is_bsc = self.performance is not None and self.performance.p is not None
        return [*facts, Fact("gain, as hard decisions on BPSK" if is_bsc else "gain", str(gain))]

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

    def sentence(self) -> str:
        measured = [case.performance for case in self.cases if case.performance]
        missed = [own for own in measured if own.outcome is Outcome.MISSED]
        if len(self.cases) == 1 or not missed:
            return ""
        return f"The target was missed in {len(missed)} of the {len(self.cases)} cases."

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
            own = [Fact("performance", f"not measured: {self.stop}")]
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
