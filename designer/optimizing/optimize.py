"""`optimize`: the code, or the nested family, that decodes best with k information bits."""

import os
from collections.abc import Iterable
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from ..analysis.pipeline.cost import PipelineRequest
from ..channels.channel import Channel, checked_channel
from ..codes.family import Family
from ..codes.table import length_at
from ..compiling.compile_clock import compile_seconds
from ..decoding.asked import AskedDecoder
from ..findings.base import Finding, Verdict
from ..findings.designs import Compiled, DesignSizes, Shortened
from ..findings.durations import in_words
from ..findings.pipeline import ClockLimits
from ..findings.result import Result, parameters_of
from ..formats.files import PathLike, check_is_no_input, display_name
from ..formats.keeping import reserved
from ..models.errors import InputError, flag, whole_number
from ..running.provenance import made_by
from ..running.run import Progress, Run, checked_effort
from ..simulation.arithmetic import first_guess
from ..solvers.budget import Budget
from .brief import (
    USUAL_COLUMN_DEGREE,
    Brief,
    check_rates,
    check_span,
    checked_iterations,
    checked_lengths,
    checked_max_z,
)
from .judging.assessment import distances_of, performance_of, structure_of
from .judging.checker import confirm_code, limits_broken
from .least_distance import reject_light_words
from .limits import within
from .refutations import outside_our_form, refutation
from .rivals import Rival, at_sizes, given_family, named_rival
from .saving import Destination
from .session import Session
from .span import NO_LIMIT, Span, checked_ks, checked_rates
from .tables.design import designed_table
from .timing import DEFAULT_SECONDS, DEFAULT_SECONDS_FOR_A_TABLE, default_seconds, measuring_share


def optimize(
    *,
    n: int | Iterable[int] | str | None = None,
    k: int | tuple[int, int] | str | None = None,
    rate: Any = None,
    information_columns: int | None = None,
    z: int | None = None,
    max_z: int | None = None,
    girth: int | None = None,
    min_column_degree: int | None = None,
    max_column_degree: int | None = None,
    max_row_degree: int | None = None,
    max_edges: int | Iterable[int] | str | None = None,
    min_distance: int | None = None,
    latency: int | None = None,
    max_clocks: int | Iterable[int] | str | None = None,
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
    channel: str = "awgn",
    reads: int | None = None,
    modulation: str = "bpsk",
    errors_on: str | None = None,
    against: Any = None,
    variant: str | int | None = None,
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

    `rate` may stand for `n`. With a range of k, such as (720, 3840), it gives one table for all.

    On the `channel` "bsc" it seeks the largest p, and `reads` quantises "awgn". At a target of 1e-5
    or less, candidates are also ranked by their estimated floors.

    It takes about a minute, a table half an hour, or all of `time_limit`; and longer if that counts
    a low target in fixed point. With `effort` the run repeats. `scheduler` spreads the candidates
    over a Dask cluster.
    """
    made, run = made_by("optimize", locals()), Run.checked(time_limit, seed, threads, progress)
    planned = checked_effort(effort, time_limit, inf)
    counts = checked_iterations(iterations)
    asked = AskedDecoder(decoder, schedule, max(counts, default=None), scale, offset, bits, step)
    medium = checked_channel(channel, modulation, reads, names=("awgn", "bsc"))
    max_z = checked_max_z(max_z)
    if checked_ks(k) is not None:
        _refuse_for_a_table(n=n, z=z, max_edges=max_edges, dual_diagonal=dual_diagonal, start=start)
        _refuse_for_a_table(min_distance=min_distance)
    given = None if start is None else given_family(start)
    if given is not None:
        n = given.lengths if n is None and rate is None else n
        k, z = given.k if k is None else k, given.z if z is None else z
        asked = asked.over(given.decoder)
        heaviest = int(np.bincount(given.edge_columns).max())
        if max_column_degree is None and heaviest > USUAL_COLUMN_DEGREE:
            max_column_degree = heaviest
    k, lengths, span = _sizes(k, n, rate, information_columns, max_z, medium)
    spec = asked.spec().buildable()
    if errors_on is None:
        is_for_a_link = len(lengths) > 1 or span or against is not None or spec.bits
        errors_on = "information" if is_for_a_link else "all"
    brief = Brief.of(
        lengths, k, decoder=spec, iterations=counts, channel=medium, errors_on=errors_on,
        target_fer=target_fer, z=z, max_z=max_z, girth=girth, max_column_degree=max_column_degree,
        max_row_degree=max_row_degree, max_edges=max_edges, no_puncture=no_puncture,
        single_edges=single_edges, dual_diagonal=dual_diagonal, has_start=given is not None,
        latency=latency, max_clocks=max_clocks, min_column_degree=min_column_degree,
        min_distance=min_distance,
    ).checked()  # fmt: skip
    brief = brief if span is None else brief.over(span)
    brief = brief.with_arithmetic(first_guess(asked, brief.cases[0].rate, brief.channel))
    if against is None and variant is not None:
        raise InputError("variant picks one of the rival's codes, so name that with against")
    rival = None if against is None else named_rival(against, brief.sizes, variant)
    session = _session(within(rival, brief), asked, rival, start, given)
    if flag("resume", resume) and output is None:
        raise InputError("resume goes on from the search beside the output, so name that file")
    if output is not None:
        check_is_no_input(output, [start, against])
    with reserved(output):
        destination = None if output is None else Destination(output, resume)
        if destination is not None:
            destination.check_holds_a_design_for(session.brief)
            session.attach(destination.checkpoint)
        if verdict := _ruled_out(session.brief):
            result = session.without_a_code(verdict)
        else:
            if effort is None and time_limit is None:
                run = _with_the_default_time(session, run)
            if span is not None:
                result = designed_table(session, planned, scheduler, run)
            else:
                is_timed = time_limit is not None
                result = _designed(session, planned, scheduler, run, says_compiling=is_timed)
        result = replace(result, made_by=made)
        if destination is not None:
            result = destination.save(result)
    return run.finish(result)


def _ruled_out(brief: Brief) -> Verdict | None:
    """A start has shown that the limits on its form can be met."""
    return refutation(brief) or (None if brief.has_start else outside_our_form(brief))


def _refuse_for_a_table(**options: Any) -> None:
    for name, value in options.items():
        if value is not None and value is not False:
            advice = {"n": "give rate", "z": "give max_z", "max_edges": "name a rival with against"}
            raise InputError(
                f"{name} is for a single k, and not for a range; {advice.get(name, 'leave it out')}"
            )


def _sizes(
    k: Any, n: Any, rate: Any, information_columns: Any, max_z: int | None, channel: Channel
) -> tuple[int, tuple[int, ...], Span | None]:
    """The largest k and its lengths, and for a range of k its span."""
    if (n is None) == (rate is None) or k is None:
        raise InputError("give n and k, or a code to start from; a rate may stand in place of n")
    symbol = channel.modulation.bits_per_symbol
    if (ks := checked_ks(k)) is not None:
        span = Span.checked(ks, checked_rates(rate), information_columns, max_z, symbol)
        check_span(span)
        return span.most_k, span.lengths(span.most_k), span
    if information_columns is not None:
        raise InputError("information_columns is for a range of k, such as 720:3840; else give z")
    k = whole_number("k", k, 1, 2**62)
    if n is None:
        return k, checked_lengths([length_at(k, own, symbol) for own in checked_rates(rate)]), None
    check_rates(k, lengths := checked_lengths(n))
    return k, lengths, None


def _session(
    brief: Brief, asked: AskedDecoder, rival: Rival | None, start: Any, given: Family | None
) -> Session:
    """Without a rival, a start is measured beside the result."""
    if given is None:
        return Session(brief, asked, rival)
    name = display_name(start) if isinstance(start, str | os.PathLike) else "the start"
    given = at_sizes(name, given, brief.k, brief.lengths).trimmed()
    if broken := limits_broken(brief, given):
        raise InputError(f"{name} {broken[0]} for these options, so it can't be the start")
    return Session(brief, asked, rival or Rival(name, given.members, keeps_its_order=True), given)


def _with_the_default_time(session: Session, run: Run) -> Run:
    if session.brief.span is not None:
        run.progress("a table takes half an hour; a time limit changes that")
        return replace(run, budget=Budget(DEFAULT_SECONDS_FOR_A_TABLE, run.budget))
    _compile(session, run)
    seconds = default_seconds(session.brief, session.sides, run)
    if seconds > DEFAULT_SECONDS:
        run.progress(
            f"counting this target takes {in_words(seconds)} in all; a time limit changes that"
        )
    return replace(run, budget=Budget(seconds, run.budget))


def _compile(session: Session, run: Run) -> None:
    """The default minute is no stated limit, and should not all go to a first compilation."""
    run.progress("loading; the first run after an install also compiles")
    brief = session.brief
    lengths = (96,) if len(brief.lengths) == 1 else (96, 120)
    small = Brief.of(lengths, 48, target_fer=0.01, decoder=brief.decoder, channel=brief.channel)
    if brief.max_clocks is not None:
        small = replace(small, latency=brief.latency, max_clocks=(NO_LIMIT - 1,) * len(lengths))
        small = replace(small, single_edges=True)
    quiet = Run(run.budget, threads=run.threads)
    _designed(Session(small, session.asked), 0.05, None, quiet, says_compiling=False)


def _designed(
    session: Session, effort: float, scheduler: str | None, run: Run, *, says_compiling: bool
) -> Result:
    brief, compiled_before, limit = session.brief, compile_seconds(), run.budget.remaining
    session.secure(run)
    measuring = measuring_share(brief, session.sides, effort, run)
    searching = run.share(1 - measuring)
    session.improve((1 - measuring) * effort, scheduler, searching)
    stop = searching.why_stopped()
    family, findings = _assessed(session, measuring * effort, run)
    verdict = session.verdict(stop)
    if says_compiling and (compiling := compile_seconds() - compiled_before) >= 1:
        findings.append(Compiled(min(compiling, limit)))
    if family is None:
        return session.without_a_code(verdict, *findings)
    base = family.protograph
    parameters = parameters_of(base, brief.girth)
    return Result.of(parameters, verdict, *findings, protograph=base, code=family)


def _assessed(session: Session, effort: float, run: Run) -> tuple[Family | None, list[Finding]]:
    """The best family with the decoder that it is to have, and what there is to say of it."""
    checked = reject_light_words(session, effort, run)
    if (best := session.best()) is None:
        return None, []
    design, guesses = best
    if design.family is not session.start:
        confirm_code(session.brief, design.family)
    brief = session.brief.with_arithmetic(session.final_decoder(design.family, effort, run))
    family = design.family.changed(decoder=brief.decoder)
    findings: list[Finding] = [DesignSizes(family), *([checked.avoided] if checked else [])]
    if (shortened := Shortened(family)).has_spare_bits and not brief.has_start:
        findings.append(shortened)
    if brief.latency is not None:
        if brief.max_clocks is not None:
            findings.append(ClockLimits(brief.latency, brief.max_clocks, brief.max_z))
        request = PipelineRequest.checked(family, brief.latency, None, None)
        findings.append(request.pipelines(run, has_schedules=False))
    findings += structure_of(brief, family, run)
    distances = checked.of_members if checked else distances_of(family, design.words, run)
    findings += performance_of(brief, family, distances, guesses, session.rivals(), effort, run)
    return family, findings
