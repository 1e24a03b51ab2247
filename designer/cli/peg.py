"""design peg"""

from typing import Any

import click

import designer

from ..running.provenance import made_by
from . import options


@click.command()
@click.option("--n", type=int, required=True, help="Length.")
@click.option("--k", type=int, required=True, help="Design dimension: H has n - k rows.")
@click.option("--dv", type=int, required=True, help="Column weight.")
@click.option("--z", type=int, default=1, help="Circulant size, for QC-PEG. Default: plain PEG.")
@options.seed
@click.option("-o", "--output", required=True, metavar="FILE", help="Where to save the code.")
def peg(output: str, **given: Any) -> None:
    """Build a PEG or QC-PEG code to compare with."""
    from ..formats.writing import output_format, write_matrix

    kind = output_format(output)
    code = designer.peg(**given)
    try:
        write_matrix(code, output, kind, extras={"made_by": made_by("peg", given)})
    except designer.InputError:
        designer.write(code, "-", format="alist")
        raise
    click.echo(
        f"wrote {output}: n = {code.n}, k = {code.k}, girth {code.girth or 'infinite'}", err=True
    )
