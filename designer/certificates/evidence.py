"""How evidence is written down, for both making and checking it."""

import hashlib
import json
from typing import Any

from ..solvers.problem import Problem

INDEX_FILE = "certificate.json"


def statement(problem: Problem) -> dict[str, Any]:
    """A linear system written out, so that a reader can check the multipliers by hand."""
    return {
        "bounds": [list(bounds) for bounds in problem.bounds],
        "constraints": [
            {
                "rule": c.rule,
                "terms": [list(t) for t in c.terms.items()],
                "low": c.low,
                "high": c.high,
            }
            for c in problem.linears
        ],
    }


def file_names(n2: int) -> tuple[str, str]:
    return f"n2-{n2}.cnf", f"n2-{n2}.drat"


def digest(content: Any) -> str:
    """Shows accidental change. Soundness never rests on it, as anyone can compute another."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
