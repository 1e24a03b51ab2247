"""`optimize`: the code, or the nested family, that decodes best with k information bits."""

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

import numpy as np

from ..channels.channel import checked_channel
from ..codes.decoder_spec import DecoderSpec
from ..codes.family import Family
from ..compiling.compile_clock import compile_seconds
from ..decoding.asked import AskedDecoder
from ..findings.base import Finding, Stop, Verdict
from ..findings.designs import BestDesign, Compiled, DesignSizes, NothingDesigned, Shortened
from ..findings.result import Result, parameters_of
from ..formats.files import PathLike, check_is_no_input, display_name
from ..formats.keeping import reserved
from ..models.errors import InputError, flag, whole_number
from ..running.provenance import made_by
from ..running.run import Progress, Run, checked_effort
from ..simulation.arithmetic import first_guess, settled_decoder
from ..solvers.budget import Budget, supervise
from .brief import USUAL_COLUMN_DEGREE, Brief, checked_iterations, checked_lengths
from .judging.assessment import performance_of, structure_of
from .judging.checker import confirm_code, limits_broken
from .refutations import outside_our_form, refutation
from .rivals import Rival, at_sizes, given_family, named_rival
from .saving import Destination
from .session import Session

DEFAULT_SECONDS = 60.0
_MEASURING_SHARE = 0.2  # in a minute, that reaches the default target at a few thousand bits
# No run can count errors below this rate, so more of it goes to estimating the floor.
_DEEP_FER, _DEEP_MEASURING_SHARE = 1e-7, 0.35
# Of the time for measuring, what goes first to choosing the decoder's open settings. That
# reaches an error rate of 2e-3 at the most effort, below which it would not look anyway.
_ARITHMETIC_SHARE, _MOST_ARITHMETIC_EFFORT = 0.12, 12.0
# A family is chosen under one step, and a finer one saturates sooner. One that won the short counts
# by the usual margin was no better at 1e-4, and had a floor near 1e-5. So it must halve the errors.
_MARGIN_OF_A_FINER_STEP = 2.0


def optimize(
    *,
    n: int | Iterable[int] | str | None = None,
    k: int | None = None,
    z: int | None = None,
    girth: int | None = None,
    max_column_degree: int | None = None,
    max_row_degree: int | None = None,
    max_edges: int | Iterable[int] | str | None = None,
    no_puncture: bool = False,
    single_edges: bool = False,
    dual_diagonal: bool = False,
    target_fer: float = 1e-4,
    decoder: str | None = None,
    schedule: str | None = None,
    iterations: int | Iterable[int] | str | None = None,
    scale: float | None = None,
    offset: float | None = None,
    bits: Iterable[int] | str | None = None,
    step: float | None = None,
    modulation: str = "bpsk",
    errors_on: str | None = None,
    against: Any = None,
    start: Any = None,
    resume: bool = False,
    output: PathLike | None = None,
    scheduler: str | None = None,
    effort: float | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Choose z, protograph, puncturing, shifts and layer order for the least Eb/N0 at `target_fer`.

    Several lengths `n` give one nested family, and several `iterations` one design for them all.
    `against` names a standard or a code to measure beside it, and `start` a code to improve, whose
    sizes and decoder are the default. The result is saved in `output`, and the search beside it,
    from where `resume` goes on.

    It takes about a minute, or all of `time_limit`. With `effort` the run repeats. `scheduler`
    spreads the candidates over a Dask cluster.
    """
    made, run = made_by("optimize", locals()), Run.checked(time_limit, seed, threads, progress)
    planned = checked_effort(effort, time_limit, inf)
    counts = checked_iterations(iterations)
    asked = AskedDecoder(decoder, schedule, max(counts, default=None), scale, offset, bits, step)
    given = None if start is None else given_family(start)
    if given is not None:
        n, k = given.lengths if n is None else n, given.k if k is None else k
        z, asked = given.z if z is None else z, asked.over(given.decoder)
        heaviest = int(np.bincount(given.edge_columns).max())
        if max_column_degree is None and heaviest > USUAL_COLUMN_DEGREE:
            max_column_degree = heaviest
    if n is None or k is None:
        raise InputError("give n and k, or a code to start from")
    lengths, spec = checked_lengths(n), asked.spec().buildable()
    if errors_on is None:
        errors_on = "information" if len(lengths) > 1 or against is not None or spec.bits else "all"
    brief = Brief.of(
        lengths, whole_number("k", k, 1, 2**62), decoder=spec, iterations=counts,
        channel=checked_channel("awgn", modulation), errors_on=errors_on, target_fer=target_fer,
        z=z, girth=girth, max_column_degree=max_column_degree, max_row_degree=max_row_degree,
        max_edges=max_edges, no_puncture=no_puncture, single_edges=single_edges,
        dual_diagonal=dual_diagonal, has_start=given is not None,
    ).checked()  # fmt: skip
    brief = brief.with_arithmetic(first_guess(asked, brief.cases[0].rate, brief.channel))
    session = _session(brief, asked, against, start, given)
    if flag("resume", resume) and output is None:
        raise InputError("resume goes on from the search beside the output, so name that file")
    if output is not None:
        check_is_no_input(output, [start, against])
    with reserved(output):
        destination = None if output is None else Destination(output, resume)
        if destination is not None:
            destination.check_holds_a_design_for(session.brief)
            session.attach(destination.checkpoint)
        if given is None and (verdict := refutation(brief) or outside_our_form(session.brief)):
            result = Result.of(_no_parameters(brief), verdict)
        else:
            if effort is None and time_limit is None:
                _compile(session, run)
                run = replace(run, budget=Budget(DEFAULT_SECONDS, run.budget))
            is_timed = time_limit is not None
            result = _designed(session, planned, scheduler, run, says_compiling=is_timed)
        result = replace(result, made_by=made)
        if destination is not None:
            result = destination.save(result)
    return run.finish(result)


def _session(
    brief: Brief, asked: AskedDecoder, against: Any, start: Any, given: Family | None
) -> Session:
    """A rival limits the edges. Without one, a start is measured beside the result."""
    rival = None if against is None else named_rival(against, brief.k, brief.lengths)
    if rival is not None:
        own = brief.max_edges or [inf] * len(brief.lengths)
        edges = (min(most, m.code.ones) for most, m in zip(own, rival.members, strict=True))
        brief = replace(brief, max_edges=tuple(map(int, edges)))
    if given is None:
        return Session(brief, asked, rival)
    name = display_name(start) if isinstance(start, str | os.PathLike) else "the start"
    given = at_sizes(name, given, brief.k, brief.lengths).trimmed()
    if broken := limits_broken(brief, given):
        raise InputError(f"{name} {broken[0]} for these options, so it can't be the start")
    return Session(brief, asked, rival or Rival(name, given.members, keeps_its_order=True), given)


def _no_parameters(brief: Brief) -> dict[str, Any]:
    return dict.fromkeys(("J", "L", "dv", "dc", "n2")) | {"girth": brief.girth}


def _compile(session: Session, run: Run) -> None:
    """The default minute is no stated limit, and should not all go to a first compilation."""
    run.progress("loading; the first run after an install also compiles")
    brief = session.brief
    lengths = (96,) if len(brief.lengths) == 1 else (96, 120)
    small = Brief.of(lengths, 48, target_fer=0.01, decoder=brief.decoder, channel=brief.channel)
    quiet = Run(run.budget, threads=run.threads)
    _designed(Session(small, session.asked), 0.05, None, quiet, says_compiling=False)


def _designed(
    session: Session, effort: float, scheduler: str | None, run: Run, *, says_compiling: bool
) -> Result:
    brief, compiled_before, limit = session.brief, compile_seconds(), run.budget.remaining
    session.secure(run)
    measuring = _DEEP_MEASURING_SHARE if brief.target_fer < _DEEP_FER else _MEASURING_SHARE
    searching = run.share(1 - measuring)
    session.improve((1 - measuring) * effort, scheduler, searching)
    verdict = _verdict(session, searching.why_stopped())
    family, findings = _assessed(session, measuring * effort, run)
    if says_compiling and (compiling := compile_seconds() - compiled_before) >= 1:
        findings.append(Compiled(min(compiling, limit)))
    if family is None:
        return Result.of(_no_parameters(brief), verdict, *findings)
    base = family.protograph
    parameters = parameters_of(base, brief.girth)
    return Result.of(parameters, verdict, *findings, protograph=base, code=family)


def _verdict(session: Session, stop: Stop) -> Verdict:
    if leader := session.leader:
        return BestDesign(session.tried, is_the_start=leader.design.family is session.start)
    return NothingDesigned(stop, session.stand_in)


def _assessed(session: Session, effort: float, run: Run) -> tuple[Family | None, list[Finding]]:
    """The best family with the decoder that it is to have, and what there is to say of it."""
    if (best := session.best()) is None:
        return None, []
    design, guesses = best
    if design.family is not session.start:
        confirm_code(session.brief, design.family)
    brief = session.brief.with_arithmetic(_final_decoder(session, design.family, effort, run))
    family = design.family.changed(decoder=brief.decoder)
    findings: list[Finding] = [DesignSizes(family)]
    if (shortened := Shortened(family)).has_spare_bits and not brief.has_start:
        findings.append(shortened)
    findings += structure_of(family, run)
    findings += performance_of(brief, family, design.words, guesses, session.rivals(), effort, run)
    return family, findings


def _final_decoder(session: Session, family: Family, effort: float, run: Run) -> DecoderSpec:
    """The search ran under a first guess at any open settings, as it had no code to try them on."""
    brief, share = session.brief, run.share(2 * _ARITHMETIC_SHARE)
    if not session.asked.open_settings or run.budget.expired:
        return brief.decoder
    own = _ARITHMETIC_SHARE * min(effort, run.budget.remaining) * run.threads
    choose = partial(
        settled_decoder, session.asked, family.members, brief.channel, share,
        min(own, _MOST_ARITHMETIC_EFFORT), _MARGIN_OF_A_FINER_STEP,
    )  # fmt: skip
    return supervise(choose, share.budget) or brief.decoder
