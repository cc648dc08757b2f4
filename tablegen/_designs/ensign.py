"""Chen's design with a first stage of five or more that stops only when nobody responds."""

from .entry import Code, Design

DESIGN = Design(
    name="ensign",
    title="Ensign's three-stage design",
    citation="Ensign, Gehan, Kamen and Thall (1994), Statistics in Medicine 13:1727",
    boundaries=("n1", "r1", "n2", "r2", "n", "r"),
    presets={"r1": 0},
    limit=400,
    search=Code("_search.staged.sizes", {"stages": 3, "zero_first": True}),
    cost=(0.05, 2.5),
)
