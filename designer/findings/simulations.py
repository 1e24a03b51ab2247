"""What a simulation left undone."""

from dataclasses import dataclass

from .base import Finding, Stop


@dataclass(frozen=True)
class Unprepared(Finding):
    name: str
    stop: Stop

    def sentence(self) -> str:
        return (
            f"{self.name} was not simulated: {self.stop} before the rank of H, which Eb/N0 needs, "
            "was known for every code."
        )


@dataclass(frozen=True)
class StoppedShort(Finding):
    """`frames` counts those of this run."""

    name: str
    ebn0: float
    frames: int
    stop: Stop

    def sentence(self) -> str:
        return f"{self.name} at {self.ebn0:g} dB stopped after {self.frames:,} frames: {self.stop}."
