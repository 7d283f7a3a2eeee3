"""The studies of the article's assumptions: their jobs in 1D, and their words on known tables."""

import numpy as np
import pandas as pd
import pytest
from helpers import case

from ionflow import CaseError
from ionflow.article.beyond.diode_dimensions import show as dimensions
from ionflow.article.beyond.diode_dimensions import solve as dimensions_job
from ionflow.article.beyond.diode_flow import show as flow
from ionflow.article.beyond.diode_flow import solve as flow_job
from ionflow.article.beyond.diode_heating import show as heating
from ionflow.article.beyond.diode_heating import solve as heating_job

DIODE = case("bipolar_diode").replace(model="pnp", mesh=None, fluid=None)


def test_the_currents_are_compared_with_the_resolved_one():
    bare, with_baths = (
        dimensions_job.solve(DIODE.replace(access_resistance=baths), ["-1 V", "1 V"])
        for baths in (False, True)
    )
    resolved = bare.assign(geometry="axisymmetric", with_baths=1)
    resolved["current_A"] *= [2, 0.8]
    table = pd.concat([bare, with_baths, resolved])
    forward, reverse, _ = dimensions.findings(table)
    assert "gives 1.25 times that, and 1.02 times" in forward
    assert "gives 0.50 times that" in reverse
    assert len(dimensions.draw(table).axes) == 3


def test_the_heating_is_compared_with_that_behind_glass():
    line = heating_job.solve(DIODE.replace(model="et"))
    assert line["peak_rise_K"].iloc[0] == pytest.approx(3.85, abs=0.05)
    resolved = [
        line.assign(
            geometry="axisymmetric",
            membrane_conductivity_W_per_m_K=conductivity,
            peak_rise_K=share * line["peak_rise_K"],
            rise_K=share * (line["rise_K"] + 0.1),
        )
        for conductivity, share in ((1e-5, 0.9), (2.6e-4, 0.5), (1.4, 1e-3))
    ]
    table = pd.concat([line, *resolved])
    glass, half, _ = heating.findings(table)
    assert "(glass) it warms by 3.9 mK, about 1000 times less" in glass
    assert "about 100 times less than still air" in half
    assert len(heating.draw(table).axes) == 2


def test_only_unequal_halves_pump():
    flowing = DIODE.replace({"fluid": {"flow": "stokes"}})
    equal, unequal = (
        flow_job.solve(flowing.replace({"regions.1.fixed_charge": charge}), ["-0.2 V", "0.2 V"])
        for charge in ("0.5 e/nm^2", "0.25 e/nm^2")
    )
    assert list(unequal["charge_ratio"]) == [0.5, 0.5]
    assert list(np.sign(unequal["velocity_m_per_s"])) == [-1, 1]  # with the cations
    assert equal["still_current_A"].iloc[1] / equal["current_A"].iloc[1] == pytest.approx(1, 2e-3)
    line = pd.concat([equal, unequal], ignore_index=True)
    table = pd.concat([line, line.assign(geometry="axisymmetric")], ignore_index=True)
    sentences = flow.findings(table)
    assert sentences[0].endswith("is under 0.001 mm/s.")
    assert f"{1e3 * unequal['velocity_m_per_s'].iloc[1]:+.2g} mm/s" in sentences[1]
    assert len(flow.draw(table).axes) == 3
    with pytest.raises(CaseError, match=r"needs `fluid\.flow: stokes`"):
        flow_job.solve(DIODE, ["1 V"])
