"""The commands that answer in this process: `design` and `evaluate`."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from .._columns import BOUNDARIES, Row
from .._config.values import KEYS
from .._designs import DESIGNS
from .options import column_options, format_option, given, plot_option, print_rows, spread

_DESIGN_LIST = "\b\nDESIGN is one of:\n" + "\n".join(
    f"  {design.name:22} {design.title}" for design in DESIGNS.values()
)
_AT = "Give the operating curve at these true rates: 0.1,0.2 or FROM:TO:STEP."


@click.command(epilog=_DESIGN_LIST)
@click.argument("name", metavar="DESIGN")
@column_options(KEYS[1:])
@format_option
@plot_option
def design(name: str, style: str, plot: str | None, **options: Any) -> None:
    """Find the best designs for one scenario.

    \b
    tablegen design simon --p0 0.2 --p1 0.4 --alpha 0.05 --beta 0.2
    """
    from .._answers import design_rows
    from .._present import explain

    _answer(lambda: design_rows(name, given(options))[1], explain.scenario, style, plot)


@click.command(epilog=_DESIGN_LIST)
@click.argument("name", metavar="DESIGN")
@column_options(
    [*(key for key in KEYS[1:] if key not in ("screen_fraction", "widen")), *BOUNDARIES]
)
@click.option("--at", multiple=True, metavar="RATES", help=_AT)
@click.option("--at-2", multiple=True, metavar="RATES", help="With --at, the second endpoint's.")
@format_option
@plot_option
def evaluate(name: str, style: str, plot: str | None, **options: Any) -> None:
    """Give the exact behaviour of boundaries that you have.

    With --alpha and --beta, it also says whether they are met and how far the design is from
    optimal. Interim boundaries may be left out.

    \b
    tablegen evaluate simon --p0 0.2 --p1 0.4 --n1 13 --r1 3 --n 43 --r 12
    """
    from .._answers import evaluation_rows
    from .._present import explain

    values = {k: spread(v) if k in ("at", "at_2") else v for k, v in given(options).items()}
    _answer(lambda: evaluation_rows(name, values)[1], explain.evaluation, style, plot)


def _answer(
    compute: Callable[[], Sequence[Row]],
    as_text: Callable[[Sequence[Row]], str],
    style: str,
    plot: str | None,
) -> None:
    from .._present import explain

    if plot is not None:
        from .._present import plots

        plots.check_plot(plot)
    rows = compute()
    if style == "table":
        click.echo(as_text(rows))
    else:
        print_rows(style, list(rows[0]), rows)
        for note in explain.notes(rows):
            click.echo(note, err=True)
    if plot is not None:
        plots.plot(rows, plot)
