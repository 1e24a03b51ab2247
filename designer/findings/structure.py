"""Sizes, rank and cycles of codes and protographs."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..codes.code import Code
from ..codes.family import Family
from ..models.arrays import Array
from ..models.blocks import find_blocks
from ..models.checker import Witness
from ..models.protograph import Protograph
from .base import Fact, Figure, Finding


def _degrees(weights: Array, copies: int = 1) -> dict[str, int]:
    return {str(w): count * copies for w, count in sorted(Counter(weights.tolist()).items())}


def _shared_facts(sizes: Mapping[str, Any]) -> list[Fact]:
    facts = []
    for side in ("column", "row"):
        counts = sizes[f"{side}_degrees"].items()
        facts.append(Fact(f"{side} degrees", ", ".join(f"{d} (×{count})" for d, count in counts)))
    if sizes["punctured"]:
        facts.append(Fact("punctured", f"block columns {sizes['punctured']}"))
    return facts


@dataclass(frozen=True)
class CodeSizes(Finding):
    code: Code

    def facts(self) -> list[Fact]:
        code = self.code
        structure = f"quasi-cyclic with z = {code.z}" if code.z > 1 else "no circulants"
        sizes = f"n = {code.n}, m = {code.m}, {code.ones} ones, {structure}"
        return [Fact("code", sizes), *_shared_facts(self.to_json())]

    def to_json(self) -> dict[str, Any]:
        code = self.code
        return {
            "kind": "code",
            "n": code.n,
            "m": code.m,
            "ones": code.ones,
            "z": code.z,
            "punctured": list(code.punctured),
            "column_degrees": _degrees(np.bincount(code.edge_columns, minlength=code.L), code.z),
            "row_degrees": _degrees(np.bincount(code.edge_rows, minlength=code.J), code.z),
        }


@dataclass(frozen=True)
class ProtographSizes(Finding):
    protograph: Protograph

    def facts(self) -> list[Fact]:
        sizes = self.to_json()
        heading = "{J}×{L}, {edges} edges, n2 = {n2}, design rate {design_rate:.4f}".format(**sizes)
        blocks = "none: it has a triple edge, or two double edges in a line"
        if sizes["blocks"]:
            named = sizes["blocks"].items()
            blocks = ", ".join(f"{name} {len(b['rows'])}×{len(b['columns'])}" for name, b in named)
        return [Fact("protograph", heading), *_shared_facts(sizes), Fact("blocks", blocks)]

    def to_json(self) -> dict[str, Any]:
        protograph, regions = self.protograph, None
        if blocks := find_blocks(protograph.matrix):
            regions = {
                name: {
                    "rows": [blocks.rows[j] for j in rows],
                    "columns": [blocks.columns[l] for l in columns],
                }
                for name, (rows, columns) in blocks.regions().items()
            }
        return {
            "kind": "protograph",
            "J": protograph.J,
            "L": protograph.L,
            "n2": protograph.n2,
            "edges": int(protograph.matrix.sum()),
            "punctured": list(protograph.punctured),
            "column_degrees": _degrees(protograph.matrix.sum(axis=0)),
            "row_degrees": _degrees(protograph.matrix.sum(axis=1)),
            "design_rate": protograph.design_rate,
            "blocks": regions,
            "protograph": protograph.tolist(),
        }


@dataclass(frozen=True)
class Components(Figure):
    count: int

    key = label = "components"
    blank: ClassVar = {"components": None}

    def text(self) -> str:
        if self.count == 1:
            return "1 (connected)"
        return f"{self.count} (disconnected: separate shorter codes side by side)"

    def to_json(self) -> dict[str, Any]:
        return {"components": self.count}


@dataclass(frozen=True)
class Rank(Figure):
    rank: int
    k: int
    sent: int
    hidden: int = 0  # the dimension of the codewords that lie wholly in the punctured bits

    key = label = "rank"
    blank: ClassVar = dict.fromkeys(("rank", "k", "rate"))

    def text(self) -> str:
        rate = "rate that can be recovered" if self.hidden else "rate"
        return "{rank}, so k = {k} and the {0} is {rate:.4f}".format(rate, **self.to_json())

    def facts(self) -> list[Fact]:
        warning = [Fact("warning", hidden_words_warning(self.hidden))] if self.hidden else []
        return super().facts() + warning

    def to_json(self) -> dict[str, Any]:
        document = {"rank": self.rank, "k": self.k, "rate": (self.k - self.hidden) / self.sent}
        if self.hidden:
            return document | {"hidden": self.hidden, "warning": hidden_words_warning(self.hidden)}
        return document


def hidden_words_warning(dimension: int) -> str:
    return (
        f"some codewords lie wholly in the punctured bits, so {dimension} of the information bits "
        "can never be recovered"
    )


@dataclass(frozen=True)
class RateMatching(Finding):
    """`distances` has each member's minimum distance, or the reason why it is missing."""

    family: Family
    distances: tuple[Finding, ...]

    def facts(self) -> list[Fact]:
        family, fillers = self.family, len(self.family.member().fillers)
        text = "the figures above are the longest member's"
        if fillers:
            text += f"; its H has {fillers} columns of fillers, which no codeword uses"
        facts = [Fact("rate matching", text)]
        if family.decoder:
            facts.append(Fact("decoder", family.decoder.key))
        for member, distance in zip(family.members, self.distances, strict=True):
            code = member.code
            sizes = f"k = {member.k}, rate {member.rate:.4f}, {code.J} block rows, {code.ones} ones"
            facts.append(
                Fact(f"member n = {member.n}", f"{sizes}, girth {code.girth or 'infinite'}")
            )
            facts.append(Fact("  distance", distance.facts()[0].text))
            if member.hidden:
                facts.append(Fact("  warning", hidden_words_warning(member.hidden)))
        return facts

    def to_json(self) -> dict[str, Any]:
        members = []
        for member, distance in zip(self.family.members, self.distances, strict=True):
            sizes = {"n": member.n, "k": member.k, "rate": member.rate, "hidden": member.hidden}
            graph = {"rows": member.code.J, "edges": member.code.ones, "girth": member.code.girth}
            members.append(sizes | graph | distance.to_json())
        return self.family.settings() | {"members": members}


@dataclass(frozen=True)
class EncodingCost(Figure):
    """About `xors` for a word of `n` bits. `gap` checks are left to a dense step."""

    xors: int
    gap: int
    n: int

    key = label = "encoding"
    blank: ClassVar = {"encoding": None}

    def text(self) -> str:
        cost = f"about {self.xors:,} XORs a word, or {self.xors / self.n:.1f} a bit"
        if not self.gap:
            return f"in linear time, by substitution: {cost}"
        return f"not in linear time, with {self.gap:,} checks left to a dense step: {cost}"

    def to_json(self) -> dict[str, Any]:
        return {"encoding": {"linear": not self.gap, "xors": self.xors, "dense_checks": self.gap}}


@dataclass(frozen=True)
class Girth(Figure):
    girth: int | None

    key = label = "girth"
    blank: ClassVar = {"girth": None}

    def text(self) -> str:
        return str(self.girth or "infinite: there is no cycle")

    def to_json(self) -> dict[str, Any]:
        return {"girth": self.girth}


@dataclass(frozen=True)
class Cycles(Figure):
    by_length: Mapping[int, int]

    key = label = "cycles"
    blank: ClassVar = {"cycles": {}}

    def text(self) -> str:
        return ", ".join(f"{n} of length {g}" for g, n in self.by_length.items()) or "none"

    def to_json(self) -> dict[str, Any]:
        return {"cycles": {str(length): count for length, count in self.by_length.items()}}


@dataclass(frozen=True)
class GirthBound(Figure):
    witness: Witness | None

    key, label = "girth_bound", "girth bound"
    blank: ClassVar = dict.fromkeys(("girth_bound", "witness"))

    def text(self) -> str:
        if self.witness is None:
            return "none: no cycle is inevitable"
        return f"{self.witness.length}, forced by {self.witness}"

    def to_json(self) -> dict[str, Any]:
        if self.witness is None:
            return dict(self.blank)
        return {"girth_bound": self.witness.length, "witness": self.witness.to_json()}
