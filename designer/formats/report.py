"""Results as text for people. Everything but the matrices is a comment, so it can be read back."""

from itertools import repeat

from ..codes.code import Code
from ..findings.result import Result
from ..findings.variety import BoundsOfEach, DistinctProtographs
from ..models.blocks import find_blocks
from ..models.protograph import Protograph
from .layouts.protographs import write_template
from .layouts.shifts import puncture_line, shift_words
from .layouts.whole_tables import write_spreadsheet
from .sending import as_comments, has_settings

CODE_HEADING = "# quasi-cyclic code"


def aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [" ".join(map(str.rjust, row, widths)) for row in rows]


def protograph_text(
    protograph: Protograph, automorphisms: int | None = None, bound: int | None = None
) -> str:
    """The matrix, with its blocks ruled off and named if it is in block order."""
    heading = f"# protograph {protograph.J}×{protograph.L}, n2 = {protograph.n2}"
    if (parts := len(protograph.components())) > 1:
        heading += f", in {parts} separate parts"
    if automorphisms is not None:
        heading += f", with a group of order {automorphisms}"
    if bound is not None:
        heading += f", distance at most {bound}"
    if protograph.punctured:
        return f"{heading}\n{write_template(protograph)}"
    blocks = find_blocks(protograph.matrix)
    words = [list(map(str, row)) for row in protograph.tolist()]
    order = (tuple(range(protograph.J)), tuple(range(protograph.L)))
    if blocks is None or blocks.n2 == 0 or (blocks.rows, blocks.columns) != order:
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
        f"{key} = {value}"
        for key, value in result.parameters.items()
        if value is not None and key != "fixed"
    )
    facts = [f"{label}: {text}" for found in result.findings for label, text in found.facts()]
    parts = [
        _comments([f"{result.status}: {given}" if given else result.status, result.reason, *facts])
    ]
    if result.table is not None:
        parts.append(write_spreadsheet(result.table))
    elif witness := result.details.get("witness"):
        parts.append(_comments(aligned([list(map(str, row)) for row in witness["matrix"]])))
    elif listed := result.finding(DistinctProtographs):
        each = result.finding(BoundsOfEach)
        bounds = each.bounds if each else repeat(None)
        parts += map(protograph_text, listed.protographs, listed.automorphisms, bounds)
    else:
        parts += map(protograph_text, result.protographs)
    if result.mother is not None and result.mother.is_too_large_to_spell and result.mother.z == 1:
        parts.append(_comments(["H has no circulants to print; save it with -o or --json"]))
    elif result.mother is not None:
        parts.append(code_text(result.mother))
        if result.family and has_settings(result.family):
            parts[-1] += as_comments(result.family)
    return "\n".join(parts)


def _comments(lines: list[str]) -> str:
    return "".join(f"# {line}\n" for line in lines)
