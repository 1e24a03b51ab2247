"""Choose the step, scale and offset that a user left open."""

from collections.abc import Sequence
from dataclasses import replace

from ..channels.channel import AWGN, Channel
from ..decoder_spec import DecoderSpec
from ..decoding.asked import AskedDecoder
from ..family import Member
from ..running import Run


def settled_decoder(
    asked: AskedDecoder, members: Sequence[Member], channel: Channel = AWGN, run: Run | None = None
) -> DecoderSpec:
    return first_guess(asked, members[0].rate, channel)


def first_guess(asked: AskedDecoder, rate: float, channel: Channel) -> DecoderSpec:
    spec = asked.spec()
    if "step" in asked.open_settings and not asked.offset:
        spec = replace(spec, step=0.5)
    if "offset" in asked.open_settings and spec.scale == 1:
        spec = replace(spec, offset=spec.step * round(0.5 / spec.step))
    return spec
