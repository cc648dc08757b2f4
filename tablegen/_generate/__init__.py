"""Building a catalogue: what is already solved, a plan for the rest, tasks on Dask, compaction."""
