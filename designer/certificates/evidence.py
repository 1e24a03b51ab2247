"""How evidence is written down, for both making and checking it."""

import hashlib
import json
from typing import Any

from ..formats.fixed import fixed_text
from ..models.irregular import AnyParameters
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


def file_names(n2: int | None) -> tuple[str, str]:
    stem = "n2-any" if n2 is None else f"n2-{n2}"
    return f"{stem}.cnf", f"{stem}.drat"


def in_words(parameters: AnyParameters) -> str:
    """Everything that is claimed, on one line."""
    stated = parameters.to_json()
    if "fixed" in stated:
        stated["fixed"] = f"[{fixed_text(stated['fixed'])}]"
    if stated["n2"] is None:
        stated["n2"] = "any"
    return ", ".join(f"{key} = {value}" for key, value in stated.items() if value is not None)


def digest(content: Any) -> str:
    """Shows accidental change. Soundness never rests on it, as anyone can compute another."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
