"""The Parquet catalogue: its format, where it lives, and how it is published, read and checked."""
