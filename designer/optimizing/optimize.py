"""`optimize`: the code, or the nested family, that decodes best with k information bits."""

import os
from collections.abc import Iterable
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from ..channels.channel import checked_channel
from ..compile_clock import compile_seconds
from ..decoding.asked import AskedDecoder
from ..family import Family
from ..findings.base import Finding
from ..findings.designs import BestDesign, Compiled, NoDesignFound, Shortened
from ..formats.files import PathLike, check_is_no_input, display_name
from ..formats.writing import output_format, write
from ..models.errors import InputError, flag
from ..provenance import made_by
from ..result import Result, parameters_of
from ..running import Progress, Run, Unfinished, checked_effort
from ..simulation.arithmetic import first_guess
from ..solvers.budget import Budget
from .assessment import performance_of, structure_of
from .brief import Brief, checked_lengths
from .checker import confirm_code, limits_broken
from .checkpoint import Checkpoint
from .refutations import refutation
from .rivals import Rival, at_sizes, given_family, named_rival
from .session import Session
from .shortening import handed_matrix
from .tournament import Tournament

DEFAULT_SECONDS = 60.0
_MEASURING_SHARE = 0.2
# No run can count errors below this rate, so more of it goes to estimating the floor.
_DEEP_FER, _DEEP_MEASURING_SHARE = 1e-7, 0.35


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
    iterations: int | None = None,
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

    Several lengths `n` give one nested family. `against` names a standard or a code to measure
    beside it, and `start` a code to improve, whose sizes are the default. The result is saved in
    `output`, and the search beside it, from where `resume` goes on.

    It takes about a minute, or all of `time_limit`. With `effort` the run repeats. `scheduler`
    spreads the candidates over a Dask cluster.
    """
    made, run = made_by("optimize", locals()), Run.checked(time_limit, seed, threads, progress)
    planned = checked_effort(effort, time_limit, inf)
    asked = AskedDecoder(decoder, schedule, iterations, scale, offset, bits, step)
    spec = first_guess(asked, 0.5, checked_channel("awgn", modulation)).buildable()
    given = None if start is None else given_family(start)
    if given is not None:
        n, k = given.lengths if n is None else n, given.member().k if k is None else k
        z = given.mother.z if z is None else z
    if n is None or k is None:
        raise InputError("give n and k, or a code to start from")
    lengths = checked_lengths(n)
    if errors_on is None:
        errors_on = "information" if len(lengths) > 1 or against is not None or spec.bits else "all"
    brief = Brief(
        lengths, k, z, girth, max_column_degree, no_puncture, single_edges, dual_diagonal,
        target_fer, spec, checked_channel("awgn", modulation), errors_on,
        max_edges=max_edges,  # type: ignore[arg-type]
        max_row_degree=max_row_degree, has_start=given is not None,
    ).checked()  # fmt: skip
    session = _session(brief, against, start, given)
    if output is not None:
        output_format(output)
        check_is_no_input(output, [start, against])
    _attach_checkpoint(session, output, flag("resume", resume))
    if session.start is None and (refuted := refutation(session.brief)):
        result = Result.of(_no_parameters(brief), refuted)
    else:
        if effort is None and time_limit is None:
            _compile(brief, run)
            run = replace(run, budget=Budget(DEFAULT_SECONDS, run.budget))
        result = _designed(session, planned, scheduler, run, says_compiling=time_limit is not None)
    result = replace(result, made_by=made)
    if output is not None and (result.code or output_format(output) == "json"):
        try:
            write(result, output)
        except InputError as failure:
            raise Unfinished(str(failure), result) from None
    return run.finish(result)


def _session(brief: Brief, against: Any, start: Any, given: Family | None) -> Session:
    """A rival limits the edges. Without one, a start is measured beside the result."""
    rival = None if against is None else named_rival(against, brief.k, brief.lengths)
    if rival is not None:
        own = brief.max_edges or [inf] * len(brief.lengths)
        edges = (min(most, m.code.ones) for most, m in zip(own, rival.members, strict=True))
        brief = replace(brief, max_edges=tuple(map(int, edges)))
    if given is None:
        return Session(brief, rival)
    name = display_name(start) if isinstance(start, str | os.PathLike) else "the start"
    given = at_sizes(name, given, brief.k, brief.lengths)
    if broken := limits_broken(brief, given):
        raise InputError(f"{name} {broken[0]} for these options, so it can't be the start")
    return Session(brief, rival or Rival(name, given.members, keeps_its_order=True), given)


def _attach_checkpoint(session: Session, output: PathLike | None, resume: bool) -> None:
    if output is not None and (os.path.isfile(output) or not os.path.exists(output)):
        session.checkpoint = Checkpoint(output, session.brief)
    if not resume:
        return
    if session.checkpoint is None:
        raise InputError("resume goes on from the search beside the output, so name that file")
    session.saved = session.checkpoint.load()
    if session.saved is None:
        session.checkpoint.source.warn(None, "there is no such search, so this one starts afresh")


def _no_parameters(brief: Brief) -> dict[str, Any]:
    return dict.fromkeys(("J", "L", "dv", "dc", "n2")) | {"girth": brief.girth}


def _compile(brief: Brief, run: Run) -> None:
    """The default minute is no stated limit, and should not all go to a first compilation."""
    run.progress("loading; the first run after an install also compiles")
    lengths = (96, 120) if brief.is_nested else (96,)
    small = Brief(lengths, 48, target_fer=0.01, decoder=brief.decoder, channel=brief.channel)
    _designed(
        Session(small), 0.05, None, Run(run.budget, threads=run.threads), says_compiling=False
    )


def _designed(
    session: Session, effort: float, scheduler: str | None, run: Run, *, says_compiling: bool
) -> Result:
    brief, compiled_before, limit = session.brief, compile_seconds(), run.budget.remaining
    session.secure(run)
    measuring = _DEEP_MEASURING_SHARE if brief.target_fer < _DEEP_FER else _MEASURING_SHARE
    searching = run.share(1 - measuring)
    session.improve((1 - measuring) * effort, scheduler, searching)
    findings: list[Finding] = []
    if best := session.best():
        (family, guesses), words = best, []
        code, mother = handed_matrix(brief, family), family.mother
        if family is not session.start:
            confirm_code(brief, family, code)
        if isinstance(session.search, Tournament) and session.search.leader and code == mother:
            words = [np.array(word.bits) for word in session.search.leader.design.words]
        if not brief.is_nested and code != mother:
            findings.append(Shortened(mother, code))
        findings += structure_of(family, code, words, run)
        rivals = session.rivals()
        findings += performance_of(brief, family, guesses, rivals, measuring * effort, run)
    if says_compiling and (compiling := compile_seconds() - compiled_before) >= 1:
        findings.append(Compiled(min(compiling, limit)))
    if best is None:
        return Result.of(_no_parameters(brief), NoDesignFound(searching.why_stopped()), *findings)
    return Result.of(
        parameters_of(mother.protograph, brief.girth),
        BestDesign(family, code, session.tried, family is session.start), *findings,
        protograph=mother.protograph, code=family.changed(decoder=brief.decoder),
    )  # fmt: skip
