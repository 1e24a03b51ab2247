"""Which proposers a brief gets. Counted errors then choose between their candidates."""

import numpy as np

from ...codes.family import Family
from ..brief import Brief
from .few_iterations.proposer import FamilyProposer
from .few_iterations.rules import has_inevitable_cycles_to_avoid
from .plans import Proposer
from .threshold.layout import circulant_sizes
from .threshold.proposer import ThresholdProposer


def can_tune_a_threshold(brief: Brief) -> bool:
    """That proposer's codes are not nested, have a parity part of their own, and heed no clocks."""
    is_one_code = len(brief.lengths) == 1 and brief.span is None
    return is_one_code and not brief.has_start and brief.latency is None


def can_plan_a_family(brief: Brief) -> bool:
    """Above girth 12 that proposer can't anneal its entries, so it serves only if it is alone."""
    return not (can_tune_a_threshold(brief) and has_inevitable_cycles_to_avoid(brief))


def proposers_for(brief: Brief, rng: np.random.Generator, start: Family | None) -> list[Proposer]:
    """The one whose model fits the decoder best comes first."""
    proposers: list[Proposer] = []
    if can_tune_a_threshold(brief):
        proposers.append(ThresholdProposer(brief, rng))
    if not can_plan_a_family(brief):
        return proposers
    families = FamilyProposer(brief, rng, start)
    if proposers and fills_its_blocks(brief):
        families.sizes = [z for z in families.sizes if brief.n % z == 0 and brief.k % z == 0]
    if families.has_plans:
        proposers.insert(0 if brief.cases[0].is_cut_short else len(proposers), families)
    return proposers


def fills_its_blocks(brief: Brief) -> bool:
    """Whether a single length has circulant sizes that leave no fillers. It then gets no others."""
    sizes = circulant_sizes(brief) if can_tune_a_threshold(brief) else []
    return bool(sizes) and all(brief.n % z == 0 and brief.k % z == 0 for z in sizes)
