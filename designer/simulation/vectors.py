"""`vectors`: test vectors for an implementation of the fixed-point decoder."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Unpack

import numpy as np

from ..analysis.pipeline.cost import PipelineRequest
from ..channels.channel import Channel, Levels, check_fits_symbols, checked_channel, checked_levels
from ..codes.decoder_spec import USUAL_HARDWARE_ITERATIONS, USUAL_WIDTHS, DecoderSpec
from ..codes.family import Family, Member, ranges_of
from ..codes.matrix.circulants import MAX_LENGTH
from ..codes.retransmissions import Transmission, checked_versions, member_after
from ..decoding.asked import AskedDecoder
from ..decoding.fixed_point import FixedPointDecoder
from ..findings.result import FORMAT
from ..formats.files import PathLike, check_is_no_input, make_folder, write_atomically
from ..formats.reading import load_family
from ..formats.request import ReadingOptions
from ..formats.text import dump_json, whole_numbers
from ..models.arrays import Array
from ..models.errors import InputError, whole_number
from ..running.provenance import made_by
from ..running.run import Run
from .arithmetic import settled_decoder
from .encoder import MotherEncoder

MAX_VALUES = 50_000_000
_USUAL_DB = 3.0
MANIFEST = "manifest.json"
_BIT_ORDER = (
    "Each line holds one value in hexadecimal, as two's complement of its `bits`. A file lists its "
    "`shape` with the last index running fastest, from bit 0 up. A positive LLR or belief means 0, "
    "and so does zero."
)


@dataclass(frozen=True)
class Vectors:
    """`manifest` is what manifest.json holds, and `arrays` has each file's values by its name."""

    manifest: dict[str, Any]
    arrays: dict[str, Array]

    def to_json(self) -> dict[str, Any]:
        return self.manifest


def vectors(
    file: Any,
    *,
    output: PathLike | None = None,
    frames: int = 4,
    ebn0: Levels | None = None,
    esn0: Levels | None = None,
    channel: str = "awgn",
    p: Levels | None = None,
    reads: int | None = None,
    modulation: str = "bpsk",
    sent: int | None = None,
    rv: int | Iterable[int] | str | None = None,
    iterations: int | None = None,
    bits: Iterable[int] | str | None = None,
    step: float | None = None,
    scale: float | None = None,
    offset: float | None = None,
    layer_order: Iterable[int] | str | None = None,
    latency: int | None = None,
    z: int | None = None,
    format: str | None = None,
    seed: int = 0,
    **options: Unpack[ReadingOptions],
) -> Vectors:
    """Random messages, their sent bits and quantised LLRs, and the beliefs after each iteration.

    They are saved in the folder `output`; each member of a family gets a folder inside it. Without
    a level the noise is that of 3 dB; the `channel` "bsc" needs its `p`. The decoder is the
    design's own, or else it has 6, 6 and 8 bits and five iterations. With several redundancy
    versions `rv`, each is sent in turn, and the decoder gets their sum. With `latency`, the
    manifest has each member's schedule and clocks.
    """
    made = made_by("vectors", locals())
    medium = checked_channel(channel, modulation, reads, names=("awgn", "bsc"))
    if medium.has_ebn0 and ebn0 is None and esn0 is None and p is None:
        ebn0 = _USUAL_DB
    levels = checked_levels(medium, ebn0, esn0, p)
    if len(levels) != 1:
        raise InputError("vectors are made at one level of noise")
    frames = whole_number("frames", frames, 1, 10**6)
    rng = np.random.default_rng(whole_number("seed", seed, 0, 2**63 - 1))
    if sent is not None:
        _check_count(frames * whole_number("the bits sent", sent, 1, MAX_LENGTH), "sent bits")
    order = None if layer_order is None else whole_numbers("layer_order", layer_order, "2,0,1")
    family = load_family(file, z=z, format=format, **options)
    family = family.changed(layer_order=order, lengths=None if sent is None else [sent])
    asked = AskedDecoder("min-sum", "layered", iterations, scale, offset, bits, step)
    asked = _in_fixed_point(asked, family.decoder)
    versions = checked_versions(whole_numbers("rv", 0 if rv is None else rv, "0,2"))
    _check_count(frames * sum(family.lengths) * len(versions), "sent bits")
    received = {
        n: member_after(family, [Transmission(n, own) for own in versions]) for n in family.lengths
    }
    columns = sum(member.code.n for member in received.values())
    _check_count(frames * asked.spec().buildable().iterations * columns, "beliefs")
    if latency is not None:
        PipelineRequest.checked(family.whole.code, latency, asked.spec().iterations, None)
    for member in family.members:
        check_fits_symbols(member.n, medium)
    spec = replace(settled_decoder(asked, family.members, medium), early_stop=False)
    arrays, files, members = {}, {}, []
    for n, member in received.items():
        folder = f"n{n}/" if len(received) > 1 else ""
        # An Eb/N0 is that of the first transmission.
        level = levels[0] - (0 if esn0 is None else medium.esn0_over_ebn0(member.k / n))
        encoder = MotherEncoder(member.code, member.unfilled)
        tables = _tables(member, encoder, spec, medium, level, frames, rng)
        for name, (values, width) in tables.items():
            arrays[f"{folder}{name}.hex"] = values
            files[f"{folder}{name}.hex"] = {"shape": list(values.shape), "bits": width}
        members.append(
            {"n": n, "k": member.k, "rows": member.code.J, "columns": member.code.L}
            | {"folder": folder, medium.option: round(level, medium.decimals)}
            | {"layer_order": list(member.layer_order)}
            | {"information_positions": list(map(list, ranges_of(encoder.information)))}
        )
        if reading := medium.reading(level, member.k / n):
            members[-1] |= reading.to_json()
        if latency is not None:
            request = PipelineRequest(family.changed(decoder=spec), latency, spec.iterations, False)
            members[-1]["pipeline"] = request.of_member(member, Run()).to_json()
    manifest = {"format": FORMAT, **_settings(spec, family), "modulation": modulation}
    manifest |= {
        "channel": channel,
        "rv": list(versions),
        "frames": frames,
        "members": members,
        "bit_order": _BIT_ORDER,
        "files": files,
    }
    found = Vectors(manifest | {"made_by": made}, arrays)
    if output is not None:
        _save(found, output, file)
    return found


def _in_fixed_point(asked: AskedDecoder, saved: DecoderSpec | None) -> AskedDecoder:
    if asked.bits is None:
        asked = replace(asked, bits=saved.bits if saved and saved.bits else USUAL_WIDTHS)
    if asked.widths is None:
        raise InputError("vectors are for a fixed-point decoder: give its bits, as in 6,6,8")
    if saved is None and asked.iterations is None:
        return replace(asked, iterations=USUAL_HARDWARE_ITERATIONS)
    return asked.over(saved)


def _check_count(count: int, what: str) -> None:
    if count > MAX_VALUES:
        raise InputError(f"these would be {count:,} {what}, past the limit of {MAX_VALUES:,}")


def _tables(
    member: Member, encoder: MotherEncoder, spec: DecoderSpec, channel: Channel, level: float,
    frames: int, rng: np.random.Generator,
) -> dict[str, tuple[Array, int]]:  # fmt: skip
    """What is sent, what the decoder is given and what it makes of it, each with its width."""
    assert spec.bits is not None
    messages, parts = rng.integers(2, size=(frames, member.k)), len(member.versions)
    words = encoder.encode(messages)
    sent = words[:, member.sent]
    received = channel.llrs_in_parts(level, member.rate * parts, sent.shape, parts, rng, sent)
    llrs = member.combined(np.where(sent, -received, received))
    llrs[:, member.fillers] = np.inf
    trace = FixedPointDecoder(member.code, spec, member.layer_order).trace(llrs)
    return {
        "messages": (messages, 1),
        "codewords": (words, 1),
        "sent": (sent, 1),
        "settings": (_bench_settings(spec, frames), 32),
        "llrs": (trace[:, 0], spec.bits.channel),
        "beliefs": (trace[:, 1:], spec.bits.belief),
    }


def _bench_settings(spec: DecoderSpec, frames: int) -> Array:
    """For a test bench, which can't read the manifest."""
    assert spec.bits is not None
    sixteenths, offset_in_steps = round(16 * spec.scale), round(spec.offset / spec.step)
    return np.array([frames, spec.iterations, *spec.bits, sixteenths, offset_in_steps])


def _settings(spec: DecoderSpec, family: Family) -> dict[str, Any]:
    assert spec.bits is not None
    return {
        **family.design_json(),
        "decoder": spec.key, "iterations": spec.iterations, "bits": list(spec.bits),
        "step": spec.step, "scale": spec.scale, "offset": spec.offset, "z": family.mother.z,
        "scale_in_sixteenths": round(16 * spec.scale),
        "offset_in_steps": round(spec.offset / spec.step),
    }  # fmt: skip


def _save(found: Vectors, output: PathLike, source: Any) -> None:
    """The manifest goes last, so that a folder that has one is whole."""
    folder = make_folder(output)
    for name in (*found.arrays, MANIFEST):
        check_is_no_input(folder / name, [source])
    (folder / MANIFEST).unlink(missing_ok=True)
    for name, values in found.arrays.items():
        make_folder((folder / name).parent)
        write_atomically(folder / name, _hexadecimal(values, found.manifest["files"][name]["bits"]))
    write_atomically(folder / MANIFEST, dump_json(found.manifest) + "\n")


def _hexadecimal(values: Array, bits: int) -> bytes:
    digits, words = -(-bits // 4), values.ravel().astype(np.int64) & (2**bits - 1)
    lines = np.full((len(words), digits + 1), ord("\n"), np.uint8)
    for place, digit in enumerate(reversed(range(digits))):
        lines[:, place] = np.frombuffer(b"0123456789abcdef", np.uint8)[words >> 4 * digit & 15]
    return lines.tobytes()
