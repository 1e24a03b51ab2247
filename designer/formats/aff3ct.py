"""What AFF3CT must be told, so that it decodes the same code as we do."""

import shlex
from math import gcd
from pathlib import Path

import numpy as np

from ..codes.code import Code
from ..codes.family import Family


def aff3ct_advice(code: Code, path: str, kind: str) -> list[str]:
    """Lines for whoever has just saved `code` at `path`; none if AFF3CT reads it right.

    For an alist, `code` still has the puncturing that the file has lost.
    """
    if kind not in ("qc", "alist"):
        return []
    if not isinstance(code, Family) or code.is_plain:
        if not code.punctured and code.k == code.n - code.m:
            return []
        return [f"AFF3CT needs to be told: {_command(code, path, kind)}"]
    lines = [
        f"AFF3CT skips the comments in {path} that hold the fillers and the rate matching, so it "
        "would decode another code. These commands give it the right one:"
    ]
    for member in code.members:
        if member.copies.max() > 1:
            lines.append(f"  # n = {member.n} sends some bits twice, which AFF3CT's LDPC can't do")
            continue
        alist = f"{Path(path).with_suffix('')}-{member.n}.alist"
        convert = ["design", "convert", path, alist, "--flat", "--sent", str(member.n)]
        lines += [f"  {shlex.join(convert)}", f"  {_command(member.flat, alist, 'alist')}"]
    return lines


def _command(code: Code, path: str, kind: str) -> str:
    """AFF3CT ignores a puncturing line, and takes k to be n - m, unless it is told otherwise."""
    words = ["aff3ct", "-C", "LDPC", "--dec-h-path", path, "-K", str(code.k), "-N", str(code.sent)]
    if code.punctured:
        words += ["--pct-type", "LDPC"]
    if code.punctured and kind == "alist":
        words += ["--pct-pattern", _pattern(code)]
    return shlex.join(words)


def _pattern(code: Code) -> str:
    """AFF3CT spreads a pattern evenly over the word, so its entries are for the longest runs."""
    is_sent = code.transmitted()[:: code.z].astype(int)
    run = 1 if code.z > 1 else gcd(code.L, *(np.flatnonzero(np.diff(is_sent)) + 1).tolist())
    return ",".join(map(str, is_sent[::run]))
