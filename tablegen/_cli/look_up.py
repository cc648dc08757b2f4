"""The commands that read a catalogue: `query` and `report`."""

from typing import Any

import click

from .._config.filters import FILTER_KEYS, Filters, parse_filters
from .._errors import InputError, RunError
from .._present import export, tables
from .options import column_options, format_option, given, plot_option, print_rows, spread

_MOST_TABLE_ROWS = 2000
_filter_options = column_options(FILTER_KEYS, multiple=True)


def _filters(options: dict[str, Any]) -> Filters:
    return parse_filters({name: spread(texts) for name, texts in given(options).items()})


@click.command()
@click.argument("path")
@_filter_options
@format_option
@click.option("-o", "--output", metavar="FILE", help="Write a .csv, .json, .xlsx or .parquet file.")
@plot_option
def query(path: str, style: str, output: str | None, plot: str | None, **options: Any) -> None:
    """Print or export the matching rows of a catalogue.

    A filter takes a value, a list (0.1,0.2) or a range (FROM:TO:STEP).

    \b
    tablegen query output/quickstart --design simon --p0 0.2 --p1 0.4
    """
    from .._catalogue.query import matching
    from .miss import explain_miss

    filters = _filters(options)
    fallback = None if style == "table" else style
    kind = "" if output is None else export.file_type(output, export.FILE_TYPES, fallback)
    if kind and fallback not in (None, kind):
        raise InputError(f"--format {style} and the name {output} disagree")
    if plot is not None:
        from .._present import plots

        plots.check_plot(plot)

    snapshot, table = matching(path, filters)
    if not len(table):
        click.echo(explain_miss(snapshot, filters), err=True)
    if output is not None:
        if not len(table):  # an empty file would only replace a useful one
            raise RunError(f"nothing was written to {output}")
        export.export(table, output, kind)
        click.echo(f"Wrote {len(table):,} rows to {output}", err=True)
    elif style != "table":
        print_rows(style, table.column_names, export.each_row(table))
    elif len(table):
        click.echo(tables.catalogue(table.slice(0, _MOST_TABLE_ROWS).to_pylist()))
        if len(table) > _MOST_TABLE_ROWS:
            shown = f"These are the first {_MOST_TABLE_ROWS:,} of {len(table):,} rows"
            click.echo(f"{shown}; --format csv or -o gives them all.", err=True)
    if plot is not None:
        plots.plot(table.slice(0, _MOST_TABLE_ROWS).to_pylist(), plot)


@click.command()
@click.argument("path")
@click.option("-o", "--output", required=True, metavar="FILE", help="The .html file to write.")
@_filter_options
def report(path: str, output: str, **options: Any) -> None:
    """Write one HTML page that browses a catalogue offline.

    It takes the same filters as query.
    """
    from .._catalogue.query import matching
    from .._present.report.page import render
    from .miss import explain_miss

    filters = _filters(options)
    export.file_type(output, ("html", "htm"))
    snapshot, table = matching(path, filters)
    if not len(table):
        raise InputError(explain_miss(snapshot, filters))
    build = snapshot.manifest.build if snapshot.manifest else None
    export.save(output, render(table, path, build).encode())
    click.echo(f"Wrote {len(table):,} rows to {output}", err=True)
