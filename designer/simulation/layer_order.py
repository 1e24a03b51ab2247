"""Find a good order of the layers: PEXIT proposes a few, and counted errors choose among them."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..analysis.coarse_channels import modelled_information
from ..analysis.few_iterations import Sending, decoding_model, length_model
from ..analysis.few_iterations_kernel import anneal_order, needed_db, new_room
from ..analysis.pexit_kernel import cells_of
from ..channels.channel import AWGN, BEC
from ..compiling.jit import random_state
from ..models.errors import InputError
from ..running.run import Run, silent
from ..solvers.race import run_all
from .crossing import CrossingSearch
from .knockout import Knockout
from .link import Link

MAX_LAYERS = 400
# Each proposal aims at another number of wrong bits in a frame, and takes one of these caps.
_WRONG_BITS, _CAPS = (0.001, 0.01, 0.1, 1.0), (60.0, 25.0)
# Beyond these the order hardly matters to the model, which only gets slower.
_MOST_ITERATIONS = 20
_STEPS_PER_LAYER, _EFFORT_PER_UPDATE = 300, 8e-9
_PROPOSING_SHARE, _PILOT_SHARE, _ERRORS_PER_ORDER = 0.25, 0.1, 250


def best_layer_order(link: Link, effort: float, run: Run) -> Link:
    """The link in the best order found, on noise that no later count uses."""
    member, code, spec = link.member, link.code, link.spec
    if code.J > MAX_LAYERS:
        raise InputError(
            f"the best layer order is sought for up to {MAX_LAYERS} block rows, and {link.name} "
            "has "
            f"{code.J:,}"
        )
    run = replace(run, progress=silent).for_choosing()
    chooser = link if link.channel != BEC else replace(link, channel=AWGN)
    sending = Sending(code.J, code.L, code.z, member.sent, member.fillers, link.counted_bits)
    length = length_model(sending, partial(modelled_information, chooser.channel, rate=member.rate))
    cells, iterations = (
        cells_of(code.protograph.matrix.copy()),
        min(spec.iterations, _MOST_ITERATIONS),
    )
    models = [
        decoding_model(iterations, True, wrong, cap) for cap in _CAPS for wrong in _WRONG_BITS
    ]
    affordable = (
        _PROPOSING_SHARE
        * effort
        / (len(models) * iterations * len(cells.rows) * _EFFORT_PER_UPDATE)
    )
    steps, rng = (
        int(min(_STEPS_PER_LAYER * code.J, max(affordable, 100))),
        np.random.default_rng(run.seed),
    )
    orders = [np.array(member.layer_order) for _ in models]
    jobs = [
        partial(anneal_order, cells, order, length, model, steps, random_state(rng))
        for order, model in zip(orders, models, strict=True)
    ]
    for start in range(0, len(jobs), run.threads):
        run.budget.check()
        run_all(jobs[start : start + run.threads])
    distinct = dict.fromkeys([*(tuple(order.tolist()) for order in orders), member.layer_order])
    links = [replace(chooser, member=replace(member, layer_order=order)) for order in distinct]
    frames = effort * run.threads / link.effort(1, min(spec.iterations, 10))
    fer = min(0.1, _ERRORS_PER_ORDER * len(links) / frames)
    guess, _ = needed_db(cells, orders[-1], length, models[-1], new_room(code.J, code.L))
    pilot = CrossingSearch(links[0], fer, guess, run)
    pilot.count(10, _PILOT_SHARE * effort)
    knockout = Knockout(links, chooser.level_at(pilot.best_guess()))
    knockout.play((1 - _PROPOSING_SHARE - _PILOT_SHARE) * effort, run)
    return replace(link, member=links[knockout.standing[0]].member)
