"""From what a user says of a decoder, and what a saved design remembers, to one decoder."""

from dataclasses import dataclass, replace
from typing import Any

from ..codes.decoder_spec import DecoderSpec, Widths, is_whole
from ..formats.text import whole_numbers
from ..models.errors import InputError, positive_number

_USUAL_SCALE = 0.75  # of min-sum in floating point
_USUAL_ITERATIONS = 100


@dataclass(frozen=True)
class AskedDecoder:
    """The user's keywords, each None where it was left open. `bits` may be "none"."""

    decoder: Any = None
    schedule: Any = None
    iterations: Any = None
    scale: Any = None
    offset: Any = None
    bits: Any = None
    step: Any = None
    has_layer_order: bool = False

    def __post_init__(self) -> None:
        for name in ("scale", "offset", "step"):
            value = getattr(self, name)
            if value is not None and not (name == "offset" and value == 0):
                positive_number(name, value)

    @property
    def widths(self) -> Widths | None:
        if self.bits is None or (isinstance(self.bits, str) and self.bits == "none"):
            return None
        return Widths.checked(whole_numbers("bits", self.bits, "6,6,8"))

    @property
    def open_settings(self) -> tuple[str, ...]:
        """Those of a fixed-point decoder that are still to be chosen for the code."""
        if self.widths is None:
            return ()
        return tuple(name for name in ("step", "scale", "offset") if getattr(self, name) is None)

    def over(self, saved: DecoderSpec | None) -> "AskedDecoder":
        """With each setting of the saved decoder that these keywords leave room for."""
        if saved is None:
            return self
        needs_min_sum = self.widths is not None or self.offset is not None
        needs_layers = self.widths is not None or self.has_layer_order
        asked = replace(
            self,
            decoder=_first_given(self.decoder, "min-sum" if needs_min_sum else saved.rule),
            schedule=_first_given(self.schedule, "layered" if needs_layers else saved.schedule),
            iterations=_first_given(self.iterations, saved.iterations),
        )
        if self.bits is None and (asked.decoder, asked.schedule) == ("min-sum", "layered"):
            asked = replace(asked, bits=saved.bits)
        if (asked.decoder, asked.widths) != ("min-sum", saved.bits) or saved.rule != "min-sum":
            return asked  # the saved step, scale and offset were chosen for another arithmetic
        # A scale and an offset make one correction, so a change to either leaves the other open.
        if self.scale in (None, saved.scale) and self.offset in (None, saved.offset):
            asked = replace(asked, scale=saved.scale)
            if self.step is None or is_whole(saved.offset / max(self.step, 1e-9)):
                asked = replace(asked, offset=saved.offset)
        if saved.bits and self.step is None and is_whole((asked.offset or 0) / saved.step):
            asked = replace(asked, step=saved.step)
        return asked

    def spec(self) -> DecoderSpec:
        """Checked. Any `open_settings` have values that merely fit the others."""
        widths = self.widths
        needs_min_sum = widths is not None or self.offset is not None
        needs_layers = widths is not None or self.has_layer_order
        spec = DecoderSpec(
            rule=_first_given(self.decoder, "min-sum" if needs_min_sum else "sum-product"),
            schedule=_first_given(self.schedule, "layered" if needs_layers else "flooding"),
            iterations=_first_given(self.iterations, _USUAL_ITERATIONS),
            scale=_first_given(self.scale, 1 if needs_min_sum else _USUAL_SCALE),
            offset=_first_given(self.offset, 0),
            bits=widths,
            step=_first_given(self.step, self.offset or 1),
        ).checked()
        if needs_min_sum and spec.rule != "min-sum":
            raise InputError(f"bits and offset are for min-sum, not {spec.rule}")
        if needs_layers and spec.schedule != "layered":
            raise InputError("bits and a layer order are for the layered schedule, not flooding")
        if self.step is not None and widths is None:
            raise InputError("step is for fixed point: give bits too, as in 6,6,8")
        return spec


def _first_given(*values: Any) -> Any:
    return next(value for value in values if value is not None)
