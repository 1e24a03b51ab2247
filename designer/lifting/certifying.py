"""Save a certificate for the sizes that a lift has refuted."""

from collections.abc import Sequence
from functools import partial

from ..findings.base import Finding
from ..findings.checks import NoCertificate
from ..findings.lifts import (
    LiftReport,
    PatternInTheWay,
    SizeRefuted,
    SizesCertified,
    TooFewCopies,
)
from ..formats.files import PathLike, make_folder
from ..models.errors import InputError
from ..models.protograph import Protograph
from ..running.run import Run
from ..solvers.budget import supervise
from .outcome import LiftOutcome


def certified(
    base: Protograph, outcome: LiftOutcome, z: int | None, folder: PathLike, effort: float, run: Run
) -> Finding:
    from ..certificates.lifts import save_lift_certificate

    report = next((own for own in outcome.findings if isinstance(own, LiftReport)), None)
    refuted: Sequence[int] = range(1, report.lower_bound) if report and z is None else ()
    if z is not None and isinstance(outcome.verdict, SizeRefuted | TooFewCopies):
        refuted = [z]
    if isinstance(outcome.verdict, PatternInTheWay):
        return NoCertificate("the pattern that is shown is the whole proof")
    covered: list[int] = []
    if refuted and outcome.girth is not None:
        save = partial(
            save_lift_certificate,
            base,
            outcome.girth,
            refuted,
            make_folder(folder),
            effort,
            covered,
        )
        try:
            supervise(partial(save, run.budget), run.budget)
        except InputError as failure:
            return NoCertificate(f"saving failed ({failure})")
    return SizesCertified(str(folder), tuple(covered), tuple(refuted))
