"""What a run reports when it ends."""

from dataclasses import dataclass

from .progress import duration


@dataclass(frozen=True)
class Build:
    """The outcome of `generate`. All counts are scenarios, except `rows` and `unproven`."""

    output: str
    snapshot: str  # this build's own folder, which later runs never change
    previous: str | None  # the snapshot that this run replaced, if it is still kept
    published: bool  # false if the catalogue was already up to date
    scenarios: int
    solved: int
    reused: int  # from the published catalogue
    resumed: int  # from the parts of an unfinished run
    dropped: int  # in the catalogue before, but not in the config
    skipped: int  # meaningless combinations in the grids
    infeasible: int
    too_large: int
    rows: int
    unproven: int
    seconds: float

    def __str__(self) -> str:
        work = {"solved": self.solved, "reused": self.reused, "resumed": self.resumed}
        notes = {
            "dropped": self.dropped,
            "combinations skipped": self.skipped,
            "infeasible": self.infeasible,
            "too_large": self.too_large,
            "rows not proven": self.unproven,
        }
        counts = [*work.items(), *((name, count) for name, count in notes.items() if count)]
        return (
            f"{'Published' if self.published else 'Up to date:'} {self.output}\n"
            f"{self.scenarios:,} scenarios, {self.rows:,} rows, in {duration(self.seconds)}: "
            + ", ".join(f"{count:,} {name}" for name, count in counts)
        )
