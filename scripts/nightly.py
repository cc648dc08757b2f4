"""Regenerate a catalogue, verify it, and compare it with the build before.

    python scripts/nightly.py [CONFIG] [-o PATH] [--summary FILE] [options]

Prints a JSON summary, even after a failure. Exits with 0 if the catalogue is up to date and
verified, whether or not it changed; 1 if a step failed; 2 on bad input.
"""

import dataclasses
import json
import logging
import signal
import sys
from collections import Counter
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import click

import tablegen
from tablegen._catalogue.diff import differences
from tablegen._catalogue.verify import verify
from tablegen._present.export import save

STANDARD = Path(__file__).resolve().parent.parent / "configs" / "standard.toml"
_LISTED = 50  # changed scenarios named in the summary


def nightly(summary: dict[str, Any], config: str, options: dict[str, Any]) -> None:
    """Fill in the summary step by step, so that it shows how far a failed run got."""
    summary["step"] = "generate"
    build = tablegen.generate(config, **options)
    summary["generate"] = dataclasses.asdict(build)

    summary["step"] = "verify"
    verdict = verify(build.output)
    summary["verify"] = dataclasses.asdict(verdict)
    if verdict.problems or verdict.unchecked:
        raise tablegen.RunError((verdict.problems + verdict.unchecked)[0])

    summary["step"] = "diff"
    if build.previous or not build.published:
        summary["diff"] = compare(build)
    summary["step"] = "done"


def compare(build: tablegen.Build) -> dict[str, Any]:
    counts: Counter[str] = Counter(added=0, removed=0, changed=0)
    listed: list[dict[str, Any]] = []
    try:
        for row in differences(build.previous, build.snapshot) if build.previous else ():
            counts[row["change"]] += 1
            if row["change"] == "changed" and len(listed) < _LISTED:
                listed.append(row)
    except (tablegen.RunError, tablegen.InputError) as error:
        return {"error": f"the previous build, which this run repaired, is unreadable: {error}"}
    return {**counts, "changed_scenarios": listed}


@click.command(help=__doc__)
@click.argument("config", default=str(STANDARD))
@click.option("-o", "--output")
@click.option("--summary", "summary_file", help="Also write the summary to this file.")
@click.option("--workers", type=int)
@click.option("--scheduler")
@click.option("--scheduler-file")
@click.option("--timeout", default=30.0)
@click.option("--rebuild", is_flag=True)
@click.option("--keep", default=7, type=click.IntRange(2), help="Builds to keep; the diff needs 2.")
def main(config: str, summary_file: str | None, **options: Any) -> None:
    log, handler = logging.getLogger("tablegen"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    summary: dict[str, Any] = dict.fromkeys(("ok", "step", "error", "generate", "verify", "diff"))
    summary["started"] = datetime.now(UTC).isoformat(timespec="seconds")
    code = 0
    try:
        nightly(summary, config, options)
    except (Exception, KeyboardInterrupt) as error:
        summary["error"] = f"{type(error).__name__}: {error}"
        code = 2 if isinstance(error, tablegen.InputError) else 1
    summary["ok"] = not code
    text = json.dumps(summary, indent=2)
    print(text)
    if summary_file:
        try:
            save(summary_file, text.encode())
        except OSError as error:
            raise click.ClickException(f"cannot write {summary_file}: {error}") from None
    sys.exit(code)


if __name__ == "__main__":
    main()
