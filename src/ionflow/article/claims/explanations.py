"""Why we disagree with the article: what a computation shows, and apart from it what we guess."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ionflow.article.claims.evidence import MODELS, Evidence
from ionflow.article.claims.gramicidin import PRINTED_PECLET
from ionflow.article.norms import errors_in
from ionflow.constants import REFERENCE_TEMPERATURE, Array


class Explanation(NamedTuple):
    title: str
    claims: tuple[str, ...]
    figure: str
    shown: Callable[[Evidence], str]
    conjectured: str


def _warming(evidence: Evidence, study: str, sweep: str, column: str, **where: str) -> float:
    """Per cent, from 300 K to the sweep's highest temperature."""
    rows = evidence.rows(study, **where).sort_values(sweep)
    return float(
        100
        * (rows[column].iloc[-1] / np.interp(REFERENCE_TEMPERATURE, rows[sweep], rows[column]) - 1)
    )


def _by_mobility_law(evidence: Evidence, study: str) -> str:
    rows, parts = evidence.rows(study), []
    for law in rows["mobility"].unique():
        thd, et = (
            _warming(evidence, study, "both_baths_K", "current_A", model=m, mobility=law)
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


def _misprint(evidence: Evidence) -> str:
    printed, derived = (
        errors_in(evidence.rows("convergence"), convention)["lambda_max"].iloc[-1]
        for convention in ("printed_source", "article")
    )
    return (
        f"On the finest mesh the nodal error is {printed:.2g} with the printed source. With the "
        f"source derived from u, whose last term is +2 and not −2, it is {derived:.2g}."
    )


def _peclet(evidence: Evidence) -> str:
    by_voltage, by_charge = (
        evidence.rows(f"gramicidin_peclet_by_{x}") for x in ("voltage", "charge")
    )
    peclet, voltage = by_voltage["largest_peclet"], by_voltage["voltage_V"]
    needed = np.exp(np.interp(np.log(PRINTED_PECLET), np.log(peclet), np.log(voltage)))
    reach = f"{needed:.2g} V" if peclet.max() >= PRINTED_PECLET else f"over {voltage.max():g} V"
    most = by_charge.max()
    central = evidence.values("gramicidin_coarse", "largest_peclet", scheme="self_consistent")[0]
    return (
        f"The Péclet number is half the potential step across an element, in kT/q, so "
        f"{PRINTED_PECLET:.1f} means a step of {2 * PRINTED_PECLET:.0f} kT/q. In the isothermal "
        f"model that takes an applied voltage of {reach}. Fixed charge acts through a logarithm: "
        f"mouth charges of up to {most['mouth_charge_e']:g} e and permittivities down to "
        f"{by_charge['permittivity'].min():g} give at most {most['largest_peclet']:.2g}. "
        f"When the unstabilized equations are solved together, the field adjusts and the largest "
        f"Péclet number is {central:.2f}; central differences stay positive below 1."
    )


def _one_bath(evidence: Evidence) -> str:
    changes = [
        _warming(
            evidence,
            f"gramicidin_{side}_bath",
            f"{side}_bath_K",
            "peak_cation_velocity_m_per_s",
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


def _energy(evidence: Evidence) -> str:
    def nearest(target: float) -> Callable[[Array], float]:
        return lambda values: values[np.abs(values - target).argmin()]

    def budget(model: str, length: float, saturation: float) -> str:
        where = {"length_m": length, "saturation_velocity_m_per_s": nearest(saturation)}
        row = evidence.rows("diode_energy", model=model, **where).iloc[0]
        share = 100 * row["heat_to_water_W"] / row["joule_heat_W"]
        name = f"vTHD at {row['saturation_velocity_m_per_s']:g} m/s" if model == "thd" else "vET"
        return f"{share:.1f} % ({row['water_heating_K']:.2f} K) in {name}"

    lengths = evidence.values("diode_energy", "length_m")
    ours = nearest(evidence.values("diode_profiles", "x_m").max())(lengths)
    sentences = [
        f"At a length of {1e9 * length:g} nm it is {budget('et', length, 10)}, "
        f"{budget('thd', length, 10)} and {budget('thd', length, 1)}."
        for length in (ours, lengths.min())
    ]
    return (
        "In a steady state all Joule heat leaves either in the water or in the ions. We give the "
        f"water's share, and its peak rise in brackets. {' '.join(sentences)} The relaxation time "
        "τ_w grows as 1/v_sat², so a smaller v_sat lets the ions keep more of the heat."
    )


EXPLANATIONS = (
    Explanation(
        "Gramicidin's current against bath temperature",
        ("G10", "G12"),
        "sup_02",
        lambda evidence: _by_mobility_law(evidence, "gramicidin_mobility"),
        "The article's program may have held the diffusivity fixed, where its text holds the "
        "mobility fixed. That would give its trend, but not its difference between the models.",
    ),
    Explanation(
        "The diode's current against bath temperature",
        ("D8", "D9"),
        "sup_05",
        lambda evidence: _by_mobility_law(evidence, "diode_mobility"),
        "Under any one law the two models nearly coincide here, so opposite trends suggest that "
        "the article's two programs treated the mobility differently, or that its diode was far "
        "shorter than any in our ensemble.",
    ),
    Explanation(
        "Heating of the diode's water",
        ("D11", "D16", "D17"),
        "sup_06",
        _energy,
        "The article's vTHD runs may have coupled ions and water more weakly than its equations "
        "do, or stopped iterating before the water had warmed. Its text cannot tell.",
    ),
    Explanation(
        "The Péclet number on 19 elements",
        ("G4", "G6"),
        "sup_04",
        _peclet,
        "The printed number may come from an early or diverging iterate of the Gummel map, and "
        "not from a converged field.",
    ),
    Explanation(
        "Ion velocity with one bath hot",
        ("G19", "G20"),
        "sup_03",
        _one_bath,
        "The balance between the two baths depends on the unstated parameters, and the article's "
        "may be of a kind that our ensemble rarely reaches.",
    ),
    Explanation(
        "The source term of the convergence test",
        ("V8",),
        "sup_01",
        _misprint,
        "This is a misprint only: the printed tables agree with the corrected source.",
    ),
)
