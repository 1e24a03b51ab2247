"""Options and exit codes that several commands share."""

from collections.abc import Callable
from typing import Any

import click

FOUND, IMPOSSIBLE, BAD_INPUT, UNDECIDED, INTERNAL_ERROR, INTERRUPTED = 0, 1, 2, 3, 4, 130
OF_A_CLAIM = {True: FOUND, False: IMPOSSIBLE, None: UNDECIDED}

Decorator = Callable[[Any], Any]


def together(*decorators: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def time_limit(help: str) -> Decorator:
    return click.option("--time-limit", type=float, metavar="SECONDS", help=help)


def _number_or(other: str, word: str | None) -> int | str | None:
    try:
        return word if word in (None, other) else int(str(word))
    except ValueError:
        raise click.BadParameter(f"give a whole number or {other}, not {word!r}") from None


def number_or_max(
    _context: click.Context, _parameter: click.Parameter, word: str | None
) -> int | str | None:
    return _number_or("max", word)


def _number_or_all(
    _context: click.Context, _parameter: click.Parameter, word: str | None
) -> int | str | None:
    return _number_or("all", word)


def plot(what: str) -> Decorator:
    return click.option("--plot", metavar="FILE", help=f"Draw {what} as .png, .svg or .pdf.")


def _size(required: bool) -> Decorator:
    return together(
        click.option("--J", "J", type=int, required=required, help="Rows (check nodes)."),
        click.option(
            "--L", "L", type=int, help="Columns (variable nodes); this or --dc is enough."
        ),
        click.option("--dc", type=int, help="Row weight."),
    )


size, optional_size = _size(required=True), _size(required=False)
girth = click.option("--girth", type=int, default=14, show_default=True, help="Even, from 6 to 20.")
BACKENDS = "auto|cpsat|sat|ilp|anneal|exhaustive"
count = click.option(
    "--count", callback=_number_or_all, metavar="N|all",
    help="Up to N protographs, or all of them, no two isomorphic.",
)  # fmt: skip
forbidding = together(
    click.option(
        "--min-distance", type=int, metavar="D",
        help="Allow no codeword lighter than D. The girth then defaults to 6.",
    ),
    click.option(
        "--no-trapping-sets", metavar="A,B",
        help="Allow no trapping set of up to A bits and B unsatisfied checks; likewise.",
    ),
)  # fmt: skip
seed = click.option(
    "--seed", type=int, default=0, show_default=True, help="Seed of every random choice."
)
randomness = together(seed, click.option("--threads", type=int, help="Default: every core."))
printing = together(
    click.option("--json", "as_json", is_flag=True, help="Print JSON."),
    click.option("--quiet", is_flag=True, help="Show no progress."),
)
json_file = click.option("-o", "--output", metavar="FILE", help="Also save the JSON.")
matrix_output = click.option(
    "-o", "--output", metavar="FILE", help="Also save it: .json .txt .qc .alist .mtx .mat .tex, ..."
)
matrix_file = together(matrix_output, plot("the matrix"))
arithmetic = together(
    click.option(
        "--bits", metavar="6,6,8|none",
        help="Layered min-sum in fixed point: the widths of a channel value, a message and a "
        "belief. A step, scale or offset that you leave open is then chosen for the code.",
    ),
    click.option("--step", type=float, metavar="LLR", help="With --bits: the LLR of one step."),
    click.option(
        "--scale", type=float,
        help="Min-sum's factor. In floating point the default is 0.75, or 1 with --offset.",
    ),
    click.option("--offset", type=float, metavar="LLR", help="What min-sum subtracts."),
    click.option(
        "--modulation", default="bpsk", show_default=True, metavar="bpsk|qpsk|16qam|64qam|256qam"
    ),
)  # fmt: skip
decoder = together(
    click.option(
        "--decoder", metavar="sum-product|min-sum",
        help="Default: a saved design's own, or sum-product.",
    ),
    click.option(
        "--schedule", metavar="flooding|layered", help="Default: a saved design's own, or flooding."
    ),
    arithmetic,
    click.option(
        "--errors-on", metavar="all|information",
        help="The bits that count. Default: information with several lengths, a rival or "
        "fixed point; else all.",
    ),
)  # fmt: skip
reads = click.option(
    "--reads", type=int, metavar="N", help="See awgn through the N best thresholds, as in flash."
)
binary_channel = together(
    click.option("--channel", default="awgn", show_default=True, metavar="awgn|bsc"), reads
)
sent = click.option("--sent", type=int, metavar="N", help="Send the first N bits, wrapping round.")
rv = click.option(
    "--rv", metavar="0,2,3,1", help="Send these redundancy versions in turn, and add them up."
)
matrix_choices = together(
    click.option("--transpose", is_flag=True, help="The file has columns for rows."),
    click.option("--puncture", metavar="0,1", help="Block columns that are not sent, from 0."),
    click.option("--variable", metavar="NAME", help="The matrix or sheet, in a file of several."),
    click.option("--labels", metavar="row|column|both|none", help="A table's heading and index."),
    click.option("--n", type=int, help="The length, for a DVB-S2 address table."),
    click.option(
        "--fields",
        metavar="row,column,shift",
        help="The file lists entries with these; _ skips one.",
    ),
    click.option(
        "--scaled-from",
        type=int,
        metavar="Z",
        help="Scale shifts made for Z to --z, as WiMAX does.",
    ),
    click.option("--modulo", is_flag=True, help="Reduce shifts of z and above, as 5G does."),
)
reading = together(
    click.option("--z", type=int, help="Circulant size, for a file that doesn't hold it."),
    click.option("--format", help="The input's format, if its content doesn't show it."),
    matrix_choices,
)
