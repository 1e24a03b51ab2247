"""What a decoder is, apart from any code. A saved design holds one."""

import re
from dataclasses import dataclass, replace
from math import isclose
from typing import Any, NamedTuple

from ..models.errors import InputError, flag, one_of, positive_number, whole_number

RULES, SCHEDULES = ("sum-product", "min-sum"), ("flooding", "layered")
# Steps and offsets are LLRs, which are divided in float32. Within these, nothing overflows.
_SMALLEST_STEP, _LARGEST_LLR = 1e-6, 1e6
# Format 1 first saved a decoder only as this text.
_KEY = re.compile(
    r"(?P<rule>[a-z-]+)(?: ×(?P<scale>[^,]+))?(?:, offset (?P<offset>[^,]+))?"
    r"(?:, (?P<bits>[0-9/]+) bits in steps of (?P<step>[^,]+))?"
    r", (?P<schedule>\w+), (?P<iterations>[0-9]+) iterations(?:, no early stop)?"
)


class Widths(NamedTuple):
    """In bits. A value of b bits lies within ±(2^(b-1) - 1)."""

    channel: int
    message: int
    belief: int

    @classmethod
    def checked(cls, widths: Any) -> "Widths":
        if not isinstance(widths, list | tuple) or len(widths) != 3:
            raise InputError(
                "bits takes the widths of a channel value, a message and a belief, as in 6,6,8, "
                f"not {widths!r}"
            )
        return cls(
            whole_number("the bits of a channel value", widths[0], 2, 8),
            whole_number("the bits of a message", widths[1], 2, 8),
            whole_number("the bits of a belief", widths[2], 2, 16),
        )


@dataclass(frozen=True)
class DecoderSpec:
    """With `bits` it works in fixed point, in units of `step`. `offset` and `step` are LLRs."""

    rule: str = "sum-product"
    schedule: str = "flooding"
    iterations: int = 100
    scale: float = 1.0
    offset: float = 0.0
    bits: Widths | None = None
    step: float = 1.0
    early_stop: bool = True

    def checked(self) -> "DecoderSpec":
        """Of values that came from a user or a file."""
        rule = one_of("the decoder", self.rule, RULES)
        schedule = one_of("schedule", self.schedule, SCHEDULES)
        bits = None if self.bits is None else Widths.checked(self.bits)
        scale = positive_number("scale", self.scale)
        offset = 0.0 if self.offset == 0 else positive_number("offset", self.offset)
        step = positive_number("step", self.step)
        if scale > 1:
            raise InputError(f"scale must be at most 1, not {scale}")
        if offset > _LARGEST_LLR:
            raise InputError(f"offset must be at most {_LARGEST_LLR:g}, not {offset:g}")
        if not _SMALLEST_STEP <= step <= _LARGEST_LLR:
            raise InputError(
                f"step must lie between {_SMALLEST_STEP:g} and {_LARGEST_LLR:g}, not {step:g}"
            )
        if (bits or offset) and rule != "min-sum":
            raise InputError(f"bits and offset are for min-sum, not {rule}")
        if bits and schedule != "layered":
            raise InputError("bits and a layer order are for the layered schedule, not flooding")
        if bits and not is_whole(16 * scale):
            raise InputError(f"in fixed point the scale must be a multiple of 1/16, not {scale:g}")
        if bits and not is_whole(offset / step):
            raise InputError(f"the offset must be a multiple of the step {step:g}, not {offset:g}")
        return DecoderSpec(
            rule, schedule, whole_number("iterations", self.iterations, 1, 100_000),
            scale if rule == "min-sum" else 1.0, offset, bits, step if bits else 1.0,
            flag("early_stop", self.early_stop),
        )  # fmt: skip

    def buildable(self) -> "DecoderSpec":
        """The arithmetic is defined for narrower beliefs too, but no memory could hold them."""
        if self.bits and self.bits.belief < self.bits.channel:
            raise InputError(
                f"a belief of {self.bits.belief} bits can't hold a channel value of "
                f"{self.bits.channel}; bits gives the channel's, the message's and the belief's"
            )
        return self

    @property
    def key(self) -> str:
        """For people."""
        parts = [f"{self.rule} ×{self.scale:.12g}" if self.rule == "min-sum" else self.rule]
        if self.offset:
            parts.append(f"offset {self.offset:.12g}")
        if self.bits:
            parts.append("{}/{}/{} bits in steps of {:.12g}".format(*self.bits, self.step))
        parts += [self.schedule, f"{self.iterations} iterations"]
        return ", ".join(parts if self.early_stop else [*parts, "no early stop"])

    def to_json(self) -> dict[str, Any]:
        document = {"rule": self.rule, "schedule": self.schedule, "iterations": self.iterations}
        if self.rule == "min-sum":
            document |= {"scale": self.scale, "offset": self.offset}
        if self.bits:
            document |= {"bits": list(self.bits), "step": self.step}
        return document

    @classmethod
    def from_json(cls, saved: Any) -> "DecoderSpec":
        """From what `to_json` gave, or from the text of an older file."""
        try:
            settings = _settings_in(saved) if isinstance(saved, str) else saved
            return replace(cls(), **settings).checked()
        except InputError:
            raise
        except (TypeError, ValueError):
            raise InputError(
                "the decoder must be an object with rule, schedule and iterations, and perhaps "
                "scale, offset, bits and step"
            ) from None

    @classmethod
    def of_counts(cls, saved: Any) -> "DecoderSpec":
        """Like `from_json`, where the rule may also be peeling, as on the erasure channel."""
        settings = _settings_in(saved) if isinstance(saved, str) else saved
        if settings["rule"] != "peeling":
            return cls.from_json(settings)
        return replace(cls.from_json(settings | {"rule": "sum-product"}), rule="peeling")


# What a command for hardware assumes of a code that has no such decoder of its own.
USUAL_WIDTHS, USUAL_HARDWARE_ITERATIONS = Widths(6, 6, 8), 5


def is_whole(value: float) -> bool:
    return isclose(value, round(value), rel_tol=1e-9)


def _settings_in(key: str) -> dict[str, Any]:
    if (match := _KEY.fullmatch(key)) is None:
        raise ValueError(key)
    settings: dict[str, Any] = {"rule": match["rule"], "schedule": match["schedule"]}
    settings["iterations"] = int(match["iterations"])
    for name in ("scale", "offset", "step"):
        if match[name]:
            settings[name] = float(match[name])
    if match["bits"]:
        settings["bits"] = [int(width) for width in match["bits"].split("/")]
    return settings
