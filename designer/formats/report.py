"""Results as text for people. Everything but the matrices is a comment, so it can be read back."""

from typing import Any

from ..code import Code
from ..models.blocks import find_blocks
from ..models.protograph import Protograph
from ..result import Result
from .protographs import write_template
from .shifts import puncture_line, shift_words

CODE_HEADING = "# quasi-cyclic code"


def aligned(rows: list[list[str]], pad_left: bool = True) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    justify = str.rjust if pad_left else str.ljust
    gap = " " if pad_left else "  "
    return [gap.join(map(justify, row, widths)).rstrip() for row in rows]


def protograph_text(protograph: Protograph) -> str:
    """The matrix, with its blocks ruled off and named if it is in block order."""
    heading = f"# protograph {protograph.J}×{protograph.L}, n2 = {protograph.n2}"
    if protograph.punctured:
        return f"{heading}\n{write_template(protograph)}"
    blocks = find_blocks(protograph.matrix)
    words = [list(map(str, row)) for row in protograph.tolist()]
    order = (tuple(range(protograph.J)), tuple(range(protograph.L)))
    if blocks is None or (blocks.rows, blocks.columns) != order:
        return "\n".join([heading, *aligned(words), ""])
    regions = blocks.regions()
    lines = [heading]
    for band in dict.fromkeys(rows for rows, _ in regions.values()):
        strips = {name: columns for name, (rows, columns) in regions.items() if rows == band}
        labels = [name.center(2 * len(columns) - 1, "-") for name, columns in strips.items()]
        lines.append("# " + "-+-".join(labels))
        for j in band:
            lines.append(
                "  " + " | ".join(" ".join(words[j][s.start : s.stop]) for s in strips.values())
            )
    return "\n".join([*lines, ""])


def code_text(code: Code) -> str:
    lines = [
        f"{CODE_HEADING}: n = {code.n}, z = {code.z}, girth {code.girth or 'infinite'} "
        "(checked by breadth-first search)",
        "# columns, rows and z; then the shifts, with -1 for a zero block",
        f"{code.L} {code.J} {code.z}",
        "",
        *aligned(shift_words(code)),
    ]
    if code.punctured:
        lines += ["", puncture_line(code)]
    return "\n".join([*lines, ""])


def result_text(result: Result) -> str:
    given = ", ".join(
        f"{key} = {value}" for key, value in result.parameters.items() if value is not None
    )
    parts = [_comments([f"{result.status}: {given}", result.reason, *_notes(result)])]
    several = result.details.get("protographs")
    if witness := result.details.get("witness"):
        parts.append(_comments(aligned([list(map(str, row)) for row in witness["matrix"]])))
    elif several:
        parts += [protograph_text(Protograph(matrix)) for matrix in several]
    elif result.protograph is not None:
        parts.append(protograph_text(result.protograph))
    if report := result.details.get("lift"):
        parts.append(_comments(_lift_notes(report, result.code)))
    if result.code is not None:
        parts.append(code_text(result.code))
    if runners := result.details.get("runners_up"):
        keys = ("n", "J", "L", "n2", "z", "symmetry", "distance_bound")
        table = [list(keys), *([str(runner[key]) for key in keys] for runner in runners)]
        parts.append(_comments(["runners-up:", *aligned(table)]))
    return "\n".join(parts)


def _comments(lines: list[str]) -> str:
    return "".join(f"# {line}\n" for line in lines)


def _notes(result: Result) -> list[str]:
    notes, check, details = [], result.cross_check, result.details
    if check["construction"] and check["construction"] != result.method:
        facts = [f"cross-check with {check['construction']}: agrees"]
        if check.get("satisfies_encoding"):
            likeness = {True: "isomorphic", False: "not isomorphic", None: "isomorphism undecided"}
            facts += ["its matrix satisfies the encoding", likeness[check["isomorphic"]]]
        notes.append("; ".join(facts))
    if details.get("proof"):
        notes.append(f"certificate saved in {details['proof']}")
    if details.get("distance_bound") is not None:
        partial = "" if details.get("distance_bound_exhaustive") else " (from a partial search)"
        notes.append(f"minimum distance at most {details['distance_bound']}{partial}")
    return notes


def _lift_notes(report: dict[str, Any], code: Code | None) -> list[str]:
    notes = []
    if greedy := report.get("greedy"):
        m = "one shift per edge" if greedy["m"] is None else f"m_l = {greedy['m']}"
        notes += [f"Algorithm 1: z_min = {greedy['z_min']}, smallest z = {greedy['z']}", m]
    best = f"best z = {code.z}" if code else "no lift"
    return [*notes, f"{best}; lower bound on z: {report['lower_bound']}"]
