"""Fit the constants that steer the searches. No reported figure depends on them.

Usage: python benchmarks/fitting.py slopes | gaps | designs [COUNT [N]] | odds [EFFORT]
       python benchmarks/fitting.py growth [COUNT [K]]

Each prints its fit beside the value in use. `designs` and `growth` take a second or two for each
design, and need about a hundred for a steady fit.
"""

import json
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any
from unittest.mock import patch

import numpy as np
from common import BENCHMARK_SEED, ROOT, crossing, table
from scipy.special import ndtri

import designer
from designer.analysis.few_iterations import decoding_model, length_model
from designer.analysis.few_iterations_kernel import needed_db, new_room
from designer.analysis.pexit import bhattacharyya_table, dual_table, threshold_db
from designer.analysis.pexit_kernel import cells_of
from designer.channels.channel import AWGN
from designer.decoding.asked import AskedDecoder
from designer.lifting.product import search
from designer.optimizing import expectations
from designer.optimizing.brief import Brief
from designer.optimizing.proposing.few_iterations import proposer as few_iterations
from designer.optimizing.proposing.few_iterations.building import FamilyPlan
from designer.optimizing.proposing.few_iterations.growth_kernel import log_growth
from designer.optimizing.proposing.plans import Allowance, Design
from designer.optimizing.proposing.threshold import proposer as threshold_proposer
from designer.optimizing.proposing.threshold.fluctuation_kernel import (
    STALLED,
    RiskScale,
    RiskWeights,
    risk_db,
)
from designer.optimizing.search import forecast
from designer.optimizing.search.candidates import Candidate
from designer.optimizing.search.jobs import Aim, Build, Trial
from designer.optimizing.search.ranking import Ranking
from designer.simulation.crossing import typical_slope
from designer.solvers.budget import Budget
from designer.standards.base import Size
from designer.standards.standard import family_of

Rows = Iterator[list[Any]]
HIGH_FER, LOW_FER = 1e-2, 1e-4
STANDARDS = [("5g", 132, 66), ("5g", 640, 320), ("wifi", 648, 324)]


def least_squares(terms: list[Any], values: Any) -> tuple[Any, float]:
    """The coefficient of each term and then the constant; and the spread that is left."""
    matrix = np.column_stack([*terms, np.ones(len(values))])
    coefficients = np.linalg.lstsq(matrix, values, rcond=None)[0]
    return coefficients.tolist(), float(np.std(matrix @ coefficients - values))


def slopes() -> Rows:
    spans = []
    for name, n, k in STANDARDS:
        code = family_of(name, Size(n, k)).member().shortened
        high = crossing(code, HIGH_FER, 200, 2.0).ebn0
        spans.append((crossing(code, LOW_FER, 30, high + 0.5).ebn0 - high) * n**0.5)
    span = float(np.mean(spans))
    yield ["slope over √n", typical_slope(1), float(np.log(HIGH_FER / LOW_FER)) / span]
    yield ["steepness over √n", forecast._STEEPNESS, float(ndtri(HIGH_FER) - ndtri(LOW_FER)) / span]


def gaps() -> Rows:
    paths = (ROOT / "instances" / "codes" / "optimized").glob("*.json")
    saved = [json.loads(path.read_text()) for path in paths if path.stem.count("-") == 1]
    counted = [result for result in saved if result["performance"]["ebn0"]]
    (short, gap), _ = least_squares(
        [[result["n"] ** -0.5 for result in counted]],
        [result["performance"]["ebn0"] - result["performance"]["limit_ebn0"] for result in counted],
    )
    yield ["gap, dB", expectations._GAP_DB, gap]
    yield ["gap of a short code, dB·√n", expectations._SHORT_GAP_DB, short]


def designs(count: str = "300", n: str = "640") -> Rows:
    brief = Brief.of((int(n),), int(n) // 2, target_fer=1e-3).checked()
    rng, ranking = np.random.default_rng(BENCHMARK_SEED), Ranking(brief, None)
    proposer = threshold_proposer.ThresholdProposer(brief, rng)
    trials = [
        Trial((Aim(ranking.forecasters[0].level([], fer), fer),), 100, effort)
        for fer, effort in ((1e-2, 0.1), (1e-3, 0.7))
    ]
    candidates = []
    for _ in range(int(count)):
        built = Build(proposer.fresh(), Allowance(0.4), trials[0]).run(brief, rng, Budget())
        if built.design and built.counts:
            deep = trials[1].run(brief, built.design, rng, Budget())
            candidates.append(Candidate(built.design, [built.counts[0] + deep.counts[0]]))
    ranking.update(candidates)
    made, needed = [c.design for c in candidates], np.array([c.score for c in candidates])
    thresholds = np.array([threshold_db(design.family.protograph) for design in made])
    edges = np.array([design.family.ones / brief.n for design in made])
    (of_threshold, of_edges, _), _ = least_squares([thresholds, edges], needed)
    yield ["price of an edge per bit, dB", proposer._db_per_edge, of_edges / of_threshold]

    def fall(kind: str) -> float:
        stages = zip(*(candidate.counts[0] for candidate in candidates), strict=True)
        rates = [sum(getattr(c, kind) for c in own) / sum(c.frames for c in own) for own in stages]
        return float(np.log(rates[0] / rates[1]))

    yield [
        "slope of medium errors beside large",
        forecast._MEDIUM_SLOPE,
        fall("medium") / fall("large"),
    ]

    def misfit(weights: RiskWeights) -> float:
        risks = np.array([risk(brief, *own, weights) for own in zip(made, thresholds, strict=True)])
        decodes = risks < STALLED
        return least_squares([risks[decodes], edges[decodes]], needed[decodes])[1]

    grid = product((0.0, 0.2, 0.4, 0.7, 1.0), (0.5, 1.0, 1.5), (1.0, 1.5, 2.0, 2.5, 3.0))
    best = min((RiskWeights(*weights) for weights in grid), key=misfit)
    yield from map(list, zip(RiskWeights._fields, RiskWeights(), best, strict=True))
    yield ["spread left by those weights, dB", misfit(RiskWeights()), misfit(best)]


def risk(brief: Brief, design: Design, threshold: float, weights: RiskWeights) -> float:
    (case,), family = brief.cases, design.family
    scale = RiskScale(
        expectations.first_guess_db(case, brief.target_fer),
        expectations.channel_deviation_db(case),
        dual_table(), bhattacharyya_table(), weights,
    )  # fmt: skip
    matrix, sent = family.protograph.matrix.copy(), family.transmitted()[:: family.z] * 1.0
    return float(risk_db(matrix, sent, case.rate, threshold + 0.2, scale)[0])


def growth(count: str = "100", k: str = "256") -> Rows:
    """What counted families need, against the model's Eb/N0 and the growth of their cycles."""
    lengths = tuple(int(k) * halves // 2 for halves in (3, 4, 6))
    decoder = AskedDecoder(bits=(6, 6, 8), iterations=8, step=0.5, offset=0.5).spec()
    brief = Brief.of(lengths, int(k), decoder=decoder, errors_on="information", target_fer=1e-3)
    rng, ranking = np.random.default_rng(BENCHMARK_SEED), Ranking(brief, None)
    proposer, entrants = few_iterations.FamilyProposer(brief, rng), list[Candidate]()
    levels = expectations.first_guesses_db(brief)
    for _ in range(int(count)):
        plan, aims = proposer.fresh(), tuple(Aim(level, brief.target_fer) for level in levels)
        price = plan.model.growth_price * rng.uniform(0, 2)
        plan = replace(plan, model=plan.model._replace(growth_price=price))
        trial = Trial(aims, 150, 0.6, is_aimed=bool(entrants), is_first=True)
        built = Build(plan, Allowance(0.4), trial).run(brief, rng, Budget())
        if built.design and built.counts:
            entrants.append(Candidate(built.design, list(built.counts)))
            ranking.update(entrants)
            levels = min(entrants, key=lambda own: own.score).ebn0s.round(2).tolist()
    terms, model = [], decoding_model(10, True, 0.03, 40.0)
    for entrant in entrants[3:]:  # the first were counted far from the target
        family, own_plan = entrant.design.family, entrant.design.plan
        assert isinstance(own_plan, FamilyPlan)
        matrix, sending = family.mother.protograph.matrix, own_plan.shape.sendings
        cells, room, order = (
            cells_of(matrix.copy()),
            new_room(*matrix.shape),
            family.layer_order,
        )
        length = length_model(sending("information")[1], partial(AWGN.information, rate=0.5))
        ebn0, _ = needed_db(cells, np.array(order), length, model, room)
        terms.append((ebn0, log_growth(cells, length.rows, room), entrant.ebn0s[1]))
    ebn0s, growths, needed = np.array(terms).T
    (of_model, of_growth, _), spread = least_squares([ebn0s, growths], needed)
    yield ["price of growth, dB", few_iterations.usual_growth_price(int(k)), of_growth / of_model]
    yield ["spread left without and with it, dB", least_squares([ebn0s], needed)[1], spread]


def odds(effort: str = "60") -> Rows:
    """By likelihood: each arm's last failed pass should foretell whether its next one succeeds."""
    # By arm. Each entry keeps its arm's parts alive, so that their ids stay theirs.
    last: dict[tuple[int, int], tuple[Any, float, int]] = {}
    passes: list[tuple[float, int, bool]] = []
    odds_after, go_on = search._odds_after_a_pass, search.ProductSearch._go_on

    def after_a_failure(rows: Any, orbits: Any, outcome: Any) -> float:
        with patch.multiple(search, _LOG_ODDS_PER_ORBIT=0.0, _MOST_LOG_CLIQUES=np.inf):
            cliques = odds_after(rows, orbits, outcome)
        if before := last.get((id(rows), id(orbits))):
            passes.append((*before[1:], False))
        last[(id(rows), id(orbits))] = (rows, orbits), cliques, outcome.missing
        return odds_after(rows, orbits, outcome)

    def watching(self: Any, arm: Any, steps: Any) -> Any:
        before = last.get((id(arm.rows), id(arm.orbits)))
        if (found := go_on(self, arm, steps)) and before:
            passes.append((*before[1:], True))
        return found

    with (
        patch.object(search, "_odds_after_a_pass", after_a_failure),
        patch.object(search.ProductSearch, "_go_on", watching),
    ):
        for (columns, girth), seed in product(((10, 12), (13, 10)), range(5)):
            matrix = [[1] * columns] * 3
            designer.lift(matrix, girth=girth, effort=float(effort) / 10, seed=seed, threads=1)
    cliques, missing, won = np.array(passes).T

    def likelihood(values: tuple[float, float, float]) -> float:
        per_orbit, most, constant = values
        log_odds = np.minimum(cliques, most) - per_orbit * missing + constant
        return float((won * log_odds - np.logaddexp(0, log_odds)).sum())

    steps = np.arange(0, 8.5, 0.5).tolist()
    per_orbit, most, _ = max(product(steps, steps, np.arange(-8.0, 8).tolist()), key=likelihood)
    yield ["log odds for a missing orbit", search._LOG_ODDS_PER_ORBIT, per_orbit]
    yield ["most log cliques", search._MOST_LOG_CLIQUES, most]
    yield ["passes that succeeded", "", f"{int(won.sum())} of {len(won)}"]


if __name__ == "__main__":
    fits: dict[str, Any] = {"slopes": slopes, "gaps": gaps, "designs": designs, "odds": odds}
    fits["growth"] = growth
    table(["constant", "in use", "fitted"], fits[sys.argv[1]](*sys.argv[2:]))
