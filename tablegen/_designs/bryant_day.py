"""Two stages that judge response and toxicity at both looks."""

from . import wording
from .entry import MEASURES, RATES, Code, Design

DESIGN = Design(
    name="bryant_day",
    title="Bryant and Day's two-stage design",
    citation="Bryant and Day (1995), Biometrics 51:1372",
    required=(*RATES, "tox_acceptable", "tox_unacceptable", "alpha_tox"),
    second_rate=("tox_acceptable", "tox_unacceptable"),
    boundaries=("n1", "r1", "tox_stop1", "n", "r", "tox_stop"),
    measures=(*MEASURES, "attained_alpha_tox"),
    limit=400,
    search=Code("_search.joint", {"final_toxicity": True}),
    evaluator=Code("_evaluate.joint", {"either_null": True}),
    rule=wording.joint,
    meanings=wording.joint_meanings("when one rate is bad, in the worse case"),
    cost=(0.03, 3.0),
)
