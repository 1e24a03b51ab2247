"""design verify"""

from typing import TYPE_CHECKING, Any

import click

import designer

from . import options
from .output import call, check_outputs, emit, print_table

if TYPE_CHECKING:
    from ..claims.report import Verification


@click.command()
@click.argument("claims", nargs=-1)
@click.option("--max-J", "max_J", type=int, default=26, show_default=True, help="The largest J.")
@click.option("--proof", metavar="DIR", help="Recheck the certificate in DIR, with no solver.")
@click.option("--export", metavar="FILE", help="Also save the tables: .tex, .md or .csv.")
@options.time_limit("What is not done by then is undecided.")
@options.randomness
@options.printing
@options.json_file
def verify(as_json: bool, quiet: bool, output: str | None, **given: Any) -> int:
    """Recompute the paper's theorems and tables.

    CLAIMS are any of table1, matrices, n2-bound, theorem2, table2, example2, inequality1,
    theorem3, theorem4, table3, six-cycles and examples. Default: all.
    """
    check_outputs(output)
    report, ending = call(lambda progress: designer.verify(progress=progress, **given), quiet)
    emit(report.to_json(), lambda: _print(report), as_json, output)
    return ending or options.OF_A_CLAIM[report.agrees]


def _print(report: "Verification") -> None:
    from ..claims.report import HEADINGS, VERDICTS

    for claim in report.claims:
        if claim.name == "certificate":
            for row in claim.rows:
                click.echo(f"{row.case}: {'REJECTED: ' if row.agrees is False else ''}{row.solver}")
            continue
        rows = [row.cells() for row in claim.rows]
        print_table(f"{claim.title} [{claim.name}]", HEADINGS, rows)
    for verdict in (True, False, None):
        names = [
            claim.name + (f" (but for {len(claim.unchecked)} unchecked)" if claim.unchecked else "")
            for claim in report.claims
            if claim.agrees is verdict
        ]
        if names:
            click.echo(f"{VERDICTS[verdict]}: {', '.join(names)}")
    for claim in report.claims:
        if left := claim.unchecked:
            click.echo(f"not checked in {claim.name}: {'; '.join(left)}")
    if errata := [claim.name for claim in report.claims if any(row.erratum for row in claim.rows)]:
        click.echo(f"the paper is wrong in the rows marked erratum: {', '.join(errata)}")
