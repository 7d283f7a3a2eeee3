"""The meshes of a trace's passes, and the limit and error that are drawn from them."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import awkward, case, converged
from stepping_by_hand import only_piece

import ionflow
from benchmarks.random_steps import random_step
from ionflow.discretization.mesh import subdivide_smoothly
from ionflow.dynamics.extrapolation import Extrapolation
from ionflow.dynamics.recording import Recorder
from ionflow.dynamics.schedule import Schedule
from ionflow.dynamics.start import steady_state
from ionflow.solvers.meshing import with_pairs_cut


@pytest.fixture(scope="module")
def one_pass():
    channel = case("time/diode_switched_on").replace(mesh={"elements": 20})
    schedule = Schedule([only_piece(channel)], np.linspace(0, channel.stimulus.duration, 5))
    recorder = Recorder(steady_state(channel).problem, schedule, np.array([0]), 1e-2)
    with np.errstate(all="ignore"):
        return schedule, recorder.run(lambda _: None)


def error_and_estimate(one_pass, finenesses, error):
    """Of the limit of passes whose currents are off by `error(element length)`."""
    schedule, exact = one_pass
    first, *finer = [
        (n, replace(exact, current=exact.current * (1 + error(1 / n)))) for n in finenesses
    ]
    extrapolation = Extrapolation(schedule, *first)
    limit, change = [extrapolation.add(*each) for each in finer][-1]
    return abs(limit.current[-1] / exact.current[-1] - 1), change.current[-1]


@pytest.mark.parametrize("finenesses", [(2, 3, 4), (2, 3, 4, 6), (2, 3, 4, 8, 12), (2, 4, 8)])
class TestExtrapolation:
    def test_an_error_of_second_order_is_removed(self, one_pass, finenesses):
        assert max(error_and_estimate(one_pass, finenesses, lambda h: 0.1 * h**2)) < 1e-13

    @pytest.mark.parametrize("order", [1, 3, 4])
    def test_the_estimate_covers_what_another_order_leaves(self, one_pass, finenesses, order):
        beside = 0 if order == 1 else 1e-2
        error, estimate = error_and_estimate(
            one_pass, finenesses, lambda h: beside * h**2 + 1e-3 * h**order
        )
        assert 0.99 * error < estimate < 6 * error


def test_a_geometric_mesh_is_cut_into_a_geometric_one():
    assert subdivide_smoothly(8.0 ** np.arange(4), 3) == pytest.approx(2.0 ** np.arange(10))
    assert subdivide_smoothly(np.array([0.0, 1.0]), 4) == pytest.approx(np.linspace(0, 1, 5))


@pytest.mark.parametrize("access", [False, True])
def test_the_meshes_of_all_passes_have_a_node_on_every_junction(access):
    problem = converged(awkward("pnp").replace(access_resistance=access))
    pairs = with_pairs_cut(problem, 1)
    for parts in (2, 3, 9):
        nodes = with_pairs_cut(problem, parts)
        assert np.diff(nodes).min() > 0
        assert np.array_equal(nodes[::parts], pairs)
        assert np.isin(problem.channel.geometry.edges, nodes).all()


def test_a_thin_front_is_resolved_where_it_runs():
    """With every element refined for the front's sake, it takes 2,800."""
    assert ionflow.simulate(random_step(157, seed=7)).elements < 1200
