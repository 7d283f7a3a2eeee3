"""The map of 1D's error: one of its jobs, and its words."""

import pandas as pd
import pytest
from helpers import described

from ionflow.article.beyond.error_map import show, solve


def test_a_pore_that_needs_its_baths():
    table = solve.solve(described({"membrane.face_charge": "-20 mC/m^2"}))
    ratios = table["current_1d_A"] / table["current_2d_A"]
    assert list(ratios) == pytest.approx([1.41, 1.01], abs=0.01)
    assert list(table["cautions"]) == ["access_resistance", ""]
    assert "Of the 1 results that are more than 15 % off, 1 carry" in show.findings(table)[2]
    assert len(show.draw(table).axes) == 3

    silent = pd.concat([table, table.assign(cautioned=False)], ignore_index=True)
    assert "Of the 2 results that are more than 15 % off, 1 carry" in show.findings(silent)[2]
