"""What the studies show of the response to a bath's temperature."""

import numpy as np

from ionflow.article.claims.claim import VISIBLE
from ionflow.article.claims.evidence import MODELS, Evidence
from ionflow.article.claims.gramicidin import measures
from ionflow.constants import REFERENCE_TEMPERATURE

_PEAK = "peak_cation_velocity_m_per_s"


def warming(evidence: Evidence, study: str, sweep: str, column: str, **where: object) -> float:
    """Per cent, from 300 K to the sweep's highest temperature."""
    rows = evidence.rows(study, **where).sort_values(sweep)
    return float(
        100
        * (rows[column].iloc[-1] / np.interp(REFERENCE_TEMPERATURE, rows[sweep], rows[column]) - 1)
    )


def by_mobility_law(evidence: Evidence, study: str) -> str:
    rows, parts = evidence.rows(study), []
    for law in rows["mobility"].unique():
        thd, et = (
            warming(evidence, study, "both_baths_K", "current_A", model=m, mobility=law)
            for m in MODELS
        )
        name = (
            "constant mobility (the article's law)" if law == "constant" else law.replace("_", " ")
        )
        parts.append(
            f"{thd:+.1f} % and {et:+.1f} % with {name.replace('arrhenius', 'an Arrhenius law of')}"
        )
    warmest = rows["both_baths_K"].max()
    return f"From 300 to {warmest:g} K the current in THD and in ET changes by {'; '.join(parts)}."


def one_bath(evidence: Evidence) -> str:
    changes = [
        warming(
            evidence,
            f"gramicidin_{side}_bath",
            f"{side}_bath_K",
            _PEAK,
            model=model,
        )
        for model in MODELS
        for side in ("left", "right")
    ]
    return (
        "With one bath at its warmest, the cations' peak velocity changes by {:+.1f} % (left) and "
        "{:+.1f} % (right) in THD, and by {:+.1f} % and {:+.1f} % in ET. The figure continues each "
        "curve to a cooled bath: the response is close to linear on both sides of 300 K."
    ).format(*changes)


def constant_diffusivity(evidence: Evidence) -> str:
    def changes(law: str) -> list[float]:
        one = "gramicidin_law_one_bath"
        return [
            evidence.current_change(
                "gramicidin_law_both_baths", "both_baths_K", "thd", mobility=law
            ),
            warming(evidence, one, "left_bath_K", _PEAK, mobility=law, right_bath_K=min),
            warming(evidence, one, "right_bath_K", _PEAK, mobility=law, left_bath_K=min),
        ]

    printed, constant = changes("constant"), changes("constant_diffusivity")
    shifts = -measures.current_shifts(evidence, "left")
    return (
        "The printed law holds the mobility fixed, so the diffusivity grows with temperature. In "
        f"THD, from the coldest to the warmest baths, the current then changes by "
        f"{printed[0]:+.1f} %, and one hot bath changes the cations' peak velocity by "
        f"{printed[1]:+.1f} % (left) or {printed[2]:+.1f} % (right). With the diffusivity fixed "
        "instead, the three become "
        f"{constant[0]:+.1f} %, {constant[1]:+.1f} % and {constant[2]:+.1f} %: any warm bath then "
        "slows the ions, which adds to the left bath's effect and works against the right one's. "
        f"Under the printed law a hot left bath moves the I-V curve down by {shifts.max():.1f} % "
        f"of the largest current at most and by {shifts.min():.2f} % at least; a shift counts "
        f"from {VISIBLE:g} %."
    )


def spreads(evidence: Evidence) -> str:
    thd, et = (evidence.current_spread(measures.BOTH_BATHS, model) for model in MODELS)
    return (
        f"The baths' temperature spreads the current over {thd:.1f} % in THD and {et:.1f} % in "
        "ET. A ratio of two such spreads is large wherever THD's passes through zero, which can "
        "happen in a corner too small for the ensemble to find."
    )
