"""The verdicts on the default config, and the proof that each criterion can go either way."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, case

from ionflow.article.claims import CLAIMS
from ionflow.article.claims.claim import NOT_REPRODUCED, NOT_TESTABLE, REPRODUCED
from ionflow.article.claims.evidence import Evidence
from ionflow.article.claims.explanations import EXPLANATIONS
from ionflow.article.norms import NORMS

pytestmark = pytest.mark.workflow

DISAGREEMENTS = {"V8", "G4", "G6", "G10", "G12", "G19", "G20", "D8", "D9", "D11", "D16", "D17"}
UNTESTABLE = {"G3", "D6"}

NA, CL, V_NA, T_NA = (
    "concentration_Na_M",
    "concentration_Cl_M",
    "velocity_Na_m_per_s",
    "temperature_Na_K",
)
WATER, ALL = "temperature_fluid_K", "voltage_V == voltage_V"
LEFT, RIGHT = "gramicidin_hot_left_profiles", "gramicidin_hot_right_profiles"
G_IV, D_IV, HEATING = "gramicidin_both_baths_iv", "diode_both_baths_iv", "diode_flow_profiles"

# claim: (table, rows, column, its new value) for data that must reverse the claim's verdict
ALTERATIONS = {
    **{
        f"V{n}": ("convergence", "elements == 2560", norm, f"1.1 * {norm}")
        for n, norm in enumerate(NORMS, 1)
    },
    "V7": ("convergence", "elements == 40", "flux_l2", "1.0002 * flux_l2"),
    "V8": ("convergence", "elements > 0", "lambda_max", "1 / elements ** 2"),
    "V9": ("reaction", "u > 1", "u", "u / u"),
    "V10": ("reaction", "scheme == 'lumped'", "u", "1.01 * u"),
    "V11": ("advection", "scheme == 'none'", "u", "barrier / 2"),
    "V12": ("advection", "scheme == 'upwind'", "u", "u - 0.01"),
    "V13": ("advection", "scheme == 'sg'", "error", "error + 1e-11"),
    "G1": (G_IV, ALL, "current_Cl_A", "current_Na_A / 5"),
    "G2": ("gramicidin_profiles", ALL, NA, f"{NA} * (1 + 0.05 * sin(x_m * 1e11))"),
    "G4": ("gramicidin_coarse", ALL, "largest_peclet", "60 * largest_peclet"),
    "G5": ("gramicidin_coarse", ALL, NA, f"abs({NA})"),
    "G6": ("gramicidin_coarse", "scheme == 'self_consistent'", CL, f"{CL} - 1e-3"),
    "G7": ("gramicidin_coarse", "scheme == 'sg'", CL, f"{CL} - 1e-3"),
    "G8": ("gramicidin_profiles", "x_m < 1e-9", "field_V_per_m", "field_V_per_m / 5"),
    "G9": ("gramicidin_profiles", "model == 'et'", "potential_V", "1.1 * potential_V"),
    "G10": (G_IV, ALL, "current_A", "current_A / both_baths_K"),
    "G11": (G_IV, "model == 'et'", "current_A", "1.1 * current_A"),
    "G12": (G_IV, "model == 'et'", "current_A", "current_A * (both_baths_K / 300) ** 2"),
    "G13": (RIGHT, "2.2e-9 < x_m < 2.3e-9", T_NA, f"{T_NA} + 5"),
    "G14": ("gramicidin_profiles", "x_m < 2e-10", T_NA, f"{T_NA} - 20"),
    "G15": (LEFT, ALL, T_NA, f"{T_NA} + 8"),
    "G16": (LEFT, "1e-9 < x_m < 2e-9", WATER, f"{WATER} + 2"),
    "G17": (LEFT, "left_bath_K > 300 and model == 'et'", V_NA, f"1.1 * {V_NA}"),
    "G18": (RIGHT, "right_bath_K > 300 and model == 'thd'", V_NA, f"0.9 * {V_NA}"),
    "G19": (RIGHT, "right_bath_K > 300", V_NA, f"0.97 * {V_NA}"),
    "G20": ((LEFT, RIGHT), f"model == 'et' and {WATER} > 301", V_NA, f"1.3 * {V_NA}"),
    "G21": ("gramicidin_hot_left_iv", "model == 'thd'", "current_A", "abs(current_A)"),
    "G22": ("gramicidin_hot_left_iv", "left_bath_K > 300", "current_A", "1.02 * current_A"),
    "G23": ("gramicidin_hot_right_iv", "right_bath_K > 300", "current_A", "0.9 * current_A"),
    "G24": ("gramicidin_flow", "fluid_velocity_m_per_s > 0", "current_A", "0.9 * current_A"),
    "D1": ("diode_profiles", "voltage_V < 0", "concentration_K_M", "1.1 * concentration_K_M"),
    "D2": ("diode_profiles", "voltage_V < 0", "concentration_K_M", "concentration_K_M + 2"),
    "D3": ("diode_profiles", ALL, "potential_V", "potential_V + 2e5 * x_m"),
    "D4": ("diode_flow_iv", "voltage_V < 0", "current_A", "100 * current_A"),
    "D5": ("diode_flow_iv", ALL, "current_A", "1e-9 * voltage_V"),
    "D7": (D_IV, "model == 'thd'", "current_A", "current_A * both_baths_K ** 2"),
    "D8": (D_IV, "model == 'et'", "current_A", "current_A * both_baths_K ** 2"),
    "D9": (D_IV, "model == 'et'", "current_A", "current_A * both_baths_K / 300"),
    "D10": ("diode_left_bath_profiles", "model == 'et'", WATER, "left_bath_K + 1e7 * x_m"),
    "D11": ("diode_left_bath_profiles", "model == 'thd'", WATER, "left_bath_K + 1e7 * x_m"),
    "D12": (
        "diode_flow_iv",
        "fluid_velocity_m_per_s > 0 and model == 'et'",
        "current_A",
        "1.3 * current_A",
    ),
    "D13": ("diode_reversed_flow", "fluid_velocity_m_per_s < 0", "current_A", "1.3 * current_A"),
    "D14": (HEATING, "fluid_velocity_m_per_s > 0", WATER, f"{WATER} / 4"),
    "D15": (HEATING, "model == 'et'", WATER, f"{WATER} / 2"),
    "D16": (HEATING, "model == 'thd'", WATER, f"{WATER} / 4"),
    "D17": (HEATING, "model == 'thd' and saturation_velocity_m_per_s == 10", WATER, f"{WATER} / 4"),
}


@cache
def data(folder, name):
    return pd.read_csv(folder / "results" / "data" / f"{name}.csv")


def test_verdicts_on_the_default_config(finished):
    verdicts = pd.read_csv(finished / "results/claims.csv", index_col="id")["verdict"].to_dict()
    expected = {claim.id: REPRODUCED for claim in CLAIMS}
    expected |= dict.fromkeys(DISAGREEMENTS, NOT_REPRODUCED) | dict.fromkeys(
        UNTESTABLE, NOT_TESTABLE
    )
    assert verdicts == expected
    assert {name for item in EXPLANATIONS for name in item.claims} == DISAGREEMENTS


@pytest.mark.parametrize("claim", [c for c in CLAIMS if c.measure], ids=lambda claim: claim.id)
def test_altered_data_reverse_the_verdict(finished, claim):
    names, rows, column, value = ALTERATIONS[claim.id]

    def altered(name, where):
        table = data(finished, name).copy()
        if name in np.atleast_1d(names):
            table[column] = table[column].mask(table.eval(rows), table.eval(value))
        return table

    channels = {name: case(name) for name in ("gramicidin", "bipolar_diode")}
    measured, verdict = claim.judge(Evidence(altered, channels))
    assert np.isfinite(measured)
    assert verdict == (REPRODUCED if claim.id in DISAGREEMENTS else NOT_REPRODUCED)


def test_every_testable_channel_claim_has_a_share(finished):
    table = pd.read_csv(finished / "results/claims.csv", index_col="id")
    assert list(table.columns[:4]) == ["statement", "verdict", "measured", "share_holding"]
    shared = table.dropna(subset="share_holding")
    assert list(shared.index) == [claim.id for claim in CLAIMS if claim.channel and claim.measure]
    assert shared.eval("0 <= share_low <= share_holding <= share_high <= 1 and sets == 32").all()


def test_the_docs_have_not_drifted(finished):
    page = (finished / "results/verdicts.md").read_text(encoding="utf-8")
    assert (ROOT / "docs/verdicts.md").read_text(encoding="utf-8") == page, "run: make docs"
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    assert next(line for line in page.splitlines() if line.startswith("Of ")) in readme
