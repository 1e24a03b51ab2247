"""design convert"""

import json
from typing import Any

import click

import designer

from . import options
from .output import advise_on_aff3ct


@click.command()
@click.argument("source", metavar="IN")
@click.argument("target", metavar="OUT")
@click.option("--z", type=int, help="Circulant size, for a file that doesn't hold it.")
@click.option("--format", help="OUT's format. Default: by its extension.")
@click.option("--input-format", help="IN's format, if its content doesn't show it.")
@options.matrix_choices
@click.option(
    "--systematic",
    is_flag=True,
    help="Drop redundant rows, put the information first, and save the permutation.",
)
@click.option(
    "--flat",
    is_flag=True,
    help="The bare matrix: no fillers or rate matching, and no puncturing if OUT has none.",
)
@options.sent
@click.option("--generator", metavar="FILE", help="Also write the generator matrix.")
@click.option("--iterations", type=int, help="With the next options: the decoder to save in OUT.")
@options.arithmetic
@click.option("--latency", type=int, metavar="D", help="Add the steps of a decoder and an encoder.")
@click.option("--quiet", is_flag=True, help="Don't say what was written.")
@click.option("--json", "as_json", is_flag=True, help="Say it as JSON.")
def convert(source: str, target: str, quiet: bool, as_json: bool, **given: Any) -> None:
    """Change a matrix's format. IN and OUT may be - for standard input and output.

    Extensions: .json .txt .alist .qc .exp .proto .mtx .npz .npy .mat .tex .h .sv .vhd .csv .yaml
    """
    from ..converting.convert import permutation_path
    from ..formats.writing import output_format

    value = designer.convert(source, target, **given)
    if as_json and target != "-":
        base = value.protograph if isinstance(value, designer.Table) else value
        sizes = {"J": base.J, "L": base.L, "z": getattr(value, "z", None)}
        click.echo(json.dumps({"written": target} | sizes))
    elif not quiet and target != "-":
        click.echo(f"wrote {target}: {repr(value).strip('<>')}", err=True)
        kind = output_format(target, given["format"])
        if isinstance(value, designer.Family | designer.Table) and value.decoder:
            click.echo(f"its decoder is {value.decoder.key}", err=True)
        if isinstance(value, designer.Code):
            advise_on_aff3ct(value, target, kind)
        if given["systematic"]:
            beside = permutation_path(target, kind)
            click.echo(f"the columns' old places are in {beside or 'its `permutation`'}", err=True)
