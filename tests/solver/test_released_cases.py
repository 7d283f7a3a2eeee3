"""Case files of format 1 keep their results. `format_1.json` is what that release gave for them."""

import json

import pytest
from helpers import CASES, case

import ionflow

RELEASED = json.loads((CASES / "format_1.json").read_bytes())


@pytest.mark.parametrize(("name", "released"), RELEASED["results"].items())
def test_a_released_case_keeps_its_result(name, released):
    solution = ionflow.solve(case(name))
    assert solution.current == pytest.approx(released["current"], rel=1e-8, abs=0)
    assert solution.elements == released["elements"]


def test_a_released_case_keeps_its_keys_and_columns():
    channel, released = case("gramicidin"), RELEASED["gramicidin"]
    assert channel.to_dict() == released["keys"]
    assert ionflow.Case.from_dict(released["keys"]) == channel
    assert list(ionflow.solve(channel).profiles) == released["profile_columns"]
    assert list(ionflow.sweep(channel, [0.1])) == released["sweep_columns"]
