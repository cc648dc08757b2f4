"""Measure tablegen's speed and memory, beside the R packages that are installed.

    python scripts/benchmark.py                 every section, in about 15 minutes
    python scripts/benchmark.py simon staged    only these

Exits with 1 if a peer's answer differs or a catalogue fails its checks. A missed speed target
is marked, but fails nothing: it depends on the machine.
"""

import platform
from collections.abc import Callable

import click
from benchmarks import catalogues, peers, scaling, searches, start_up
from dask.system import CPU_COUNT

import tablegen

SECTIONS: dict[str, Callable[[], None]] = {
    "simon": peers.simon,
    "chen": peers.chen,
    "staged": searches.staged,
    "toxicity": searches.with_toxicity,
    "vectors": searches.vectorisation,
    "limits": searches.at_the_limits,
    "alternative": catalogues.alternative,
    "standard": catalogues.standard,
    "full": catalogues.full,
    "workers": scaling.workers,
    "size": scaling.size,
    "simulation": scaling.simulation,
    "start": start_up.start_up,
}


@click.command(help=__doc__)
@click.argument("sections", nargs=-1, type=click.Choice(list(SECTIONS)))
def main(sections: tuple[str, ...]) -> None:
    python = platform.python_version()
    print(
        f"tablegen {tablegen.__version__}, Python {python}, {CPU_COUNT} {platform.machine()} cores"
    )
    for name in sections or SECTIONS:
        print(f"\n== {name}", flush=True)
        SECTIONS[name]()


if __name__ == "__main__":
    main()
