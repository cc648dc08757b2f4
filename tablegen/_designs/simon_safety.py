"""Simon's design with a toxicity stop at the first look."""

from . import wording
from .entry import MEASURES, RATES, Code, Design

DESIGN = Design(
    name="simon_safety",
    title="Simon's design with a safety stop",
    citation="Wu, Simon's Two Stage with Safety Assessment Added",
    required=(*RATES, "tox_acceptable", "tox_unacceptable", "alpha_tox"),
    second_rate=("tox_acceptable", "tox_unacceptable"),
    boundaries=("n1", "r1", "tox_stop1", "n", "r"),
    scan="tox_stop1",
    measures=(*MEASURES, "attained_alpha_tox"),
    limit=400,
    search=Code("_search.joint", {"final_toxicity": False}),
    evaluator=Code("_evaluate.joint", {"either_null": False}),
    rule=wording.joint,
    meanings=wording.joint_meanings("at p0, unacceptable toxicity"),
    cost=(0.015, 3.0),
)
