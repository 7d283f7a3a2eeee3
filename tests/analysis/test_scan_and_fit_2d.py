import pytest
from helpers import described
from synthetic import DIAMETER, SALT, measured

import ionflow

PORE = described({SALT: "30 mM"}, geometry="axisymmetric", tolerance=0.02)


def test_a_scan_agrees_with_solve_and_starts_from_its_neighbour(monkeypatch):
    from ionflow.analysis import scanning

    solutions, row = [], scanning._row

    def recorded(case, voltage, state):
        solutions.append(state.iterations)
        return row(case, voltage, state)

    monkeypatch.setattr(scanning, "_row", recorded)
    table = ionflow.scan(PORE, {DIAMETER: ["10 nm", "11 nm"]})
    alone = ionflow.solve(PORE.replace({DIAMETER: "11 nm"}))
    assert table["current_A"][1] == pytest.approx(alone.current, rel=5e-3)
    assert solutions[1] < alone.iterations


def test_a_fit_finds_the_pore_that_one_dimension_misses():
    data, start = measured(PORE, [-0.1, 0.05, 0.1], noise=0), PORE.replace({DIAMETER: "16 nm"})
    in_two, in_one = (
        ionflow.fit(start.replace(geometry=geometry), data, DIAMETER).table["value"][0]
        for geometry in ("axisymmetric", "1d")
    )
    assert in_two == pytest.approx(10e-9, rel=0.01)
    assert abs(in_one / 10e-9 - 1) > 0.02
