"""Two stages in which either of two correlated endpoints can carry the trial."""

from .._columns import BEHAVIOUR, EFFORT
from . import wording
from .entry import RATES, SIZE_LIMITS, Code, Design

DESIGN = Design(
    name="alternative_endpoints",
    title="Two-stage design with alternative endpoints",
    citation="Gu, Lin, Shih, Wang and Liu, Two-stage Design for Phase II Cancer Clinical Trials "
    "with Multiple Endpoints",
    required=(*RATES, "p0_2", "p1_2"),
    optional=("beta_2", "beta_both", *SIZE_LIMITS, "screen_fraction", "widen"),
    second_rate=("p0_2", "p1_2"),
    boundaries=("n1", "r1", "t1", "n", "r", "t"),
    measures=tuple(name for name in BEHAVIOUR if name != "attained_alpha_tox"),
    limit=220,
    search=Code("_search.alternative.rounds"),
    evaluator=Code("_evaluate.alternative"),
    rule=wording.alternative,
    rounds=3,
    effort=tuple(EFFORT),
    meanings=wording.alternative_meanings(),
    cost=(8.0, 4.0),
)
