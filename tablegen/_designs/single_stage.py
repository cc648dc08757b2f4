"""One look: the least n at which a cut-off meets both limits."""

from .entry import Code, Design

DESIGN = Design(
    name="single_stage",
    title="Single-stage design",
    citation="A'Hern (2001), Statistics in Medicine 20:859",
    boundaries=("n", "r"),
    optional=("n_max",),
    limit=3000,
    search=Code("_search.single_stage"),
    cost=(3e-5, 1.0),
)
