"""The article's statements about the gramicidin A channel."""

from functools import partial

import numpy as np

from ionflow.article.claims.claim import INVISIBLE, MUCH, SLIGHT, STRONG, Bounds, Claim
from ionflow.article.claims.evidence import MODELS, Evidence, bow, water_bow
from ionflow.constants import REFERENCE_TEMPERATURE, Array

SIDES = ("left", "right")
PRINTED_PECLET = 68.6288
_BOTH_BATHS = "gramicidin_both_baths_iv"
_RESERVOIR = 0.8  # of a mouth region; the rest belongs to the junction's layer


def _cation(evidence: Evidence, pattern: str) -> str:
    return pattern.format(evidence.ions("gramicidin")[0])


def _profile(evidence: Evidence, pattern: str, model: str = "thd") -> Array:
    return evidence.values("gramicidin_profiles", _cation(evidence, pattern), model=model)


def _hot_profile(
    evidence: Evidence, side: str, pattern: str, model: str = "thd", *, hot: bool = True
) -> Array:
    where = {"model": model, f"{side}_bath_K": max if hot else min}
    return evidence.values(f"gramicidin_hot_{side}_profiles", _cation(evidence, pattern), **where)


def _selectivity(evidence: Evidence) -> float:
    row = evidence.rows(_BOTH_BATHS, model="thd", voltage_V=max)
    cation, anion = (row[f"current_{name}_A"] for name in evidence.ions("gramicidin"))
    return float((cation / anion).abs().min())


def _layer_contrast(evidence: Evidence) -> float:
    """Zero if the profile does anything but fall to one minimum and rise again."""
    concentration = _profile(evidence, "concentration_{}_M")
    steps = np.diff(concentration)
    directions = np.sign(steps[np.abs(steps) > 1e-3 * concentration[1:]])
    smooth = np.count_nonzero(np.diff(directions)) <= 1
    return float(concentration.max() / concentration.min()) if smooth else 0.0


def _least_concentration(evidence: Evidence, scheme: str) -> float:
    rows = evidence.rows("gramicidin_coarse", scheme=scheme, elements=min)
    return float(rows.filter(like="concentration_").to_numpy().min())


def _field_peaks(evidence: Evidence) -> float:
    x, field = _profile(evidence, "x_m"), _profile(evidence, "field_V_per_m")
    entrance, outlet = np.interp(evidence.junctions("gramicidin")[[0, -1]], x, field)
    return float(min(-entrance, outlet) / np.median(np.abs(field)))


def _model_difference(evidence: Evidence) -> float:
    columns = ("concentration_{}_M", "potential_V", "field_V_per_m")
    pairs = [[_profile(evidence, column, model) for model in MODELS] for column in columns]
    return 100 * max(float(np.abs(et - thd).max() / np.ptp(thd)) for thd, et in pairs)


def _et_excess(evidence: Evidence) -> float:
    thd, et = evidence.currents_by_model(_BOTH_BATHS)
    return float(100 * (et.sum() / thd.sum() - 1))


def _spread_ratio(evidence: Evidence) -> float:
    thd, et = evidence.currents_by_model(_BOTH_BATHS)
    return float(np.ptp(et) / np.ptp(thd))


def _reservoir_bow(evidence: Evidence) -> float:
    first, last = evidence.junctions("gramicidin")[[0, -1]]
    bows = []
    for side in SIDES:
        x, temperature = (_hot_profile(evidence, side, c) for c in ("x_m", "temperature_{}_K"))
        for inside in (x <= _RESERVOIR * first, x[-1] - x <= _RESERVOIR * (x[-1] - last)):
            bows.append(bow(x[inside], temperature[inside]) / np.ptp(temperature))
    return float(100 * max(bows))


def _heating_onset(evidence: Evidence) -> float:
    """Where, left of its peak, the cations' temperature starts to rise; in nm."""
    x, temperature = _profile(evidence, "x_m"), _profile(evidence, "temperature_{}_K")
    return float(1e9 * x[temperature[: temperature.argmax() + 1].argmin()])


def _heating_excess(evidence: Evidence) -> float:
    peaks = [_hot_profile(evidence, side, "temperature_{}_K").max() for side in SIDES]
    left, right = np.array(peaks) - REFERENCE_TEMPERATURE
    return float(100 * (right / left - 1))


def _water_bow(evidence: Evidence) -> float:
    hottest = [
        evidence.rows(f"gramicidin_hot_{side}_profiles", model="thd", **{f"{side}_bath_K": max})
        for side in SIDES
    ]
    return max(map(water_bow, hottest))


def _speed_change(evidence: Evidence, side: str, model: str) -> float:
    """Of the cations' peak velocity when one bath is at its hottest, in per cent."""
    cold, hot = (
        _hot_profile(evidence, side, "velocity_{}_m_per_s", model, hot=hot).max()
        for hot in (False, True)
    )
    return float(100 * (hot / cold - 1))


def _speed_spread_ratio(evidence: Evidence) -> float:
    return min(
        abs(_speed_change(evidence, s, "et") / _speed_change(evidence, s, "thd")) for s in SIDES
    )


def _current_shifts(evidence: Evidence, side: str) -> Array:
    """In pA, at every voltage and in both models."""
    study, column = f"gramicidin_hot_{side}_iv", f"{side}_bath_K"
    cold, hot = (evidence.values(study, "current_A", **{column: end}) for end in (min, max))
    return 1e12 * (hot - cold)


def _unbiased_current(evidence: Evidence) -> float:
    currents = evidence.values(
        "gramicidin_hot_left_iv", "current_A", left_bath_K=max, voltage_V=min
    )
    return float(1e12 * currents.max())


def _flow_effect(evidence: Evidence) -> float:
    changes = [
        evidence.current_change("gramicidin_flow", "fluid_velocity_m_per_s", m) for m in MODELS
    ]
    return max(map(abs, changes))


CLAIMS = (
    Claim(
        "G1",
        "fig_04",
        "The channel is highly selective for cations.",
        "cation current over anion current, at the least selective bath temperature",
        _selectivity,
        Bounds(low=STRONG),
    ),
    Claim(
        "G2",
        "fig_04",
        "The cation concentration has strong internal layers, and no oscillation.",
        "its largest over its smallest value, or 0 if it turns more than once",
        _layer_contrast,
        Bounds(low=STRONG),
        guided=True,
    ),
    Claim(
        "G3",
        "fig_04",
        "Concentration, potential and field agree with those of an earlier hydrodynamic study.",
        "needs the figures of both articles, which we do not have",
    ),
    Claim(
        "G4",
        "fig_05",
        f"On 19 elements the largest local Péclet number is {PRINTED_PECLET}.",
        "largest Péclet number in the converged field",
        lambda e: e.values("gramicidin_coarse", "largest_peclet", scheme="sg", elements=min)[0],
        Bounds.about(PRINTED_PECLET),
    ),
    Claim(
        "G5",
        "fig_05",
        "On 19 elements, unstabilized fluxes break the maximum principle.",
        "least concentration after a transport step in the converged field",
        partial(_least_concentration, scheme="transport_step"),
        Bounds(high=0),
        "M",
        guided=True,
    ),
    Claim(
        "G6",
        "fig_05",
        "On 19 elements, the solution of the whole unstabilized problem breaks it too.",
        "least concentration of the self-consistent unstabilized solution",
        partial(_least_concentration, scheme="self_consistent"),
        Bounds(high=0),
        "M",
    ),
    Claim(
        "G7",
        "fig_05",
        "With Scharfetter-Gummel stabilization the concentrations stay positive.",
        "least concentration on 19 elements",
        partial(_least_concentration, scheme="sg"),
        Bounds(low=0),
        "M",
    ),
    Claim(
        "G8",
        "fig_06",
        "The field has two strong peaks, at the channel's entrance and outlet.",
        "the weaker of the two opposite junction fields over the median field",
        _field_peaks,
        Bounds(low=STRONG),
        guided=True,
    ),
    Claim(
        "G9",
        "fig_06",
        "ET and THD give indistinguishable concentration, potential and field.",
        "largest difference over the curve's range, on linear axes",
        _model_difference,
        Bounds(high=INVISIBLE),
        "%",
    ),
    Claim(
        "G10",
        "fig_07",
        "Warmer baths lower the current, in both models.",
        "change from the coldest to the warmest baths, in the model where it is higher",
        lambda e: max(e.current_change(_BOTH_BATHS, "both_baths_K", model) for model in MODELS),
        Bounds(high=0),
        "%",
    ),
    Claim(
        "G11",
        "fig_07",
        "ET gives a slightly higher current than THD.",
        "excess of ET, over all bath temperatures",
        _et_excess,
        Bounds(0, SLIGHT),
        "%",
    ),
    Claim(
        "G12",
        "fig_07",
        "Bath temperature spreads the current much more in ET than in THD.",
        "range of the current in ET over that in THD",
        _spread_ratio,
        Bounds(low=MUCH),
    ),
    Claim(
        "G13",
        "fig_08",
        "The cation temperature is linear in both reservoirs.",
        "distance from a line in the outer 80 % of each, over the profile's range",
        _reservoir_bow,
        Bounds(high=INVISIBLE),
        "%",
    ),
    Claim(
        "G14",
        "fig_08",
        "Cations heat up in the channel, from about x = 0.8 nm.",
        "position of the least temperature left of the peak",
        _heating_onset,
        Bounds.about(0.8),
        "nm",
        guided=True,
    ),
    Claim(
        "G15",
        "fig_08",
        "Ion heating is considerably larger with the right bath hot than with the left.",
        "excess of the peak's rise above 300 K",
        _heating_excess,
        Bounds(low=SLIGHT),
        "%",
        guided=True,
    ),
    Claim(
        "G16",
        "fig_09",
        "The water temperature is almost linear with either bath hot.",
        "distance from a line over the profile's range",
        _water_bow,
        Bounds(high=INVISIBLE),
        "%",
    ),
    Claim(
        "G17",
        "fig_10",
        "A hot left bath slows the cations, in both models.",
        "change of the peak velocity, in the model where it is higher",
        lambda e: max(_speed_change(e, "left", model) for model in MODELS),
        Bounds(high=0),
        "%",
    ),
    Claim(
        "G18",
        "fig_10",
        "A hot right bath speeds them up, in both models.",
        "change of the peak velocity, in the model where it is lower",
        lambda e: min(_speed_change(e, "right", model) for model in MODELS),
        Bounds(low=0),
        "%",
    ),
    Claim(
        "G19",
        "fig_10",
        "The velocity changes much less with the right bath hot than with the left.",
        "change for the left bath over that for the right, THD",
        lambda e: abs(_speed_change(e, "left", "thd") / _speed_change(e, "right", "thd")),
        Bounds(low=MUCH),
    ),
    Claim(
        "G20",
        "fig_11",
        "The peak velocity spreads much more in ET than in THD.",
        "its relative change in ET over that in THD, for the bath where this is less",
        _speed_spread_ratio,
        Bounds(low=MUCH),
    ),
    Claim(
        "G21",
        "fig_12",
        "With the left bath hot the current is negative near 0 V, in both models.",
        "current at 0 V, in the model where it is higher",
        _unbiased_current,
        Bounds(high=0),
        "pA",
    ),
    Claim(
        "G22",
        "fig_12",
        "A hot left bath shifts the whole I-V curve down, in both models.",
        "highest shift at any voltage",
        lambda evidence: _current_shifts(evidence, "left").max(),
        Bounds(high=0),
        "pA",
    ),
    Claim(
        "G23",
        "fig_13",
        "A hot right bath shifts the whole I-V curve up, in both models.",
        "lowest shift at any voltage",
        lambda evidence: _current_shifts(evidence, "right").min(),
        Bounds(low=0),
        "pA",
    ),
    Claim(
        "G24",
        "fig_07",
        "A fluid velocity of up to 0.01 m/s has no appreciable effect on the current.",
        "size of the change, in the model where it is larger",
        _flow_effect,
        Bounds(high=INVISIBLE),
        "%",
    ),
)
