"""The decoder beside the ldpc package's sum-product, on the same code and noise. About a minute.

Usage: python benchmarks/decoding.py [CODE_FILE [EBN0]]

The default is Wi-Fi's (648, 324) code at 1.5 dB.
"""

import sys
from typing import Any

import numpy as np
from common import fastest, peak_megabytes, table, timed
from inputs import standard_matrix
from ldpc import BpDecoder

import designer
from designer.models.arrays import Array
from designer.simulation.link import Link

PEER_FRAMES = 2_000
# The peer's decoder, in place of any that a saved design brings.
DECODER: dict[str, Any] = {"decoder": "sum-product", "schedule": "flooding", "iterations": 100}


def peer_failures(code: designer.Code, llrs: Array) -> tuple[Array, float]:
    """Only the peer's decoding is timed, not loading each frame's probabilities."""
    peer = BpDecoder(
        code.to_sparse(),
        error_rate=0.1,
        max_iter=DECODER["iterations"],
        bp_method="product_sum",
        input_vector_type="received_vector",
    )
    failed, seconds = [], 0.0
    for frame in llrs.astype(float):
        peer.update_channel_probs(1 / (1 + np.exp(np.abs(frame))))
        word, took = timed(peer.decode, (frame < 0).astype(np.uint8))
        failed.append(word.any())
        seconds += took
    return np.array(failed), seconds


def main(code: designer.Code | str, ebn0: float) -> None:
    decoder = designer.Decoder(code, **DECODER)
    llrs = Link.of(decoder.code).llrs(ebn0, PEER_FRAMES, np.random.default_rng(0))
    theirs, peer_seconds = peer_failures(decoder.code, llrs)
    decoded = decoder.decode(llrs)
    ours, seconds = decoded.words.any(axis=1), fastest(3, decoder.decode, llrs)
    updates = int(decoded.iterations.sum()) * decoder.code.ones
    table(
        ["decoder", "frames/s", "ns per edge and iteration", "frame errors", "speed-up"],
        [
            [
                name,
                round(PEER_FRAMES / took),
                took / updates * 1e9,
                failed.sum(),
                peer_seconds / took,
            ]
            for name, took, failed in (("ldpc", peer_seconds, theirs), ("ours", seconds, ours))
        ],
    )
    print(f"Frames that only one decoder lost: {(ours != theirs).sum()} of {PEER_FRAMES}\n")
    rows: list[list[object]] = []
    frames, rates = int(3 * PEER_FRAMES / seconds), []
    for threads, count in ((1, frames), (2, frames), (2, 10 * frames)):
        options = {"ebn0": ebn0, "min_errors": 10**9, "max_frames": count, "threads": threads}
        repeats = 3 if count == frames else 1
        rates.append(count / fastest(repeats, designer.simulate, code, **options, **DECODER))
        rows.append([threads, count, round(rates[-1]), rates[-1] / rates[0], peak_megabytes()])
    table(["threads", "frames", "frames/s with noise", "ratio", "peak MB"], rows)


if __name__ == "__main__":
    given = sys.argv[1] if sys.argv[1:] else standard_matrix("wifi", 648, 324)
    main(given, float(sys.argv[2]) if sys.argv[2:] else 1.5)
