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
    extrapolation = Extrapolation(schedule, 1e-3, *first)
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


def test_a_corner_that_each_mesh_reaches_at_another_time_is_extrapolated(one_pass):
    """The current turns down within 0.3 % of the time, and the coarsest pass does so 2 % early."""
    schedule, recording = one_pass
    steps = schedule.times[-1] * np.geomspace(0.1, 1, 3000)

    def current(times, fineness):
        phase = np.log(times / schedule.times[2]) + 0.08 / fineness**2
        return 1e-6 * np.exp(-0.01 * np.logaddexp(0, phase / 0.003))

    def run(fineness, recorded):
        flows = np.zeros((steps.size, recording.mouth_flows[0].size))
        return replace(
            recording,
            current=current(schedule.times.clip(min=steps[0]), fineness),
            at_steps={0: np.c_[steps, current(steps, fineness), flows]} if recorded else {},
        )

    def error_and_estimate(recorded):
        extrapolation = Extrapolation(schedule, 1e-3, 2, run(2, recorded))
        limit, change = [extrapolation.add(n, run(n, recorded)) for n in (3, 4)][-1]
        return abs(limit.current[2] / current(schedule.times[2], np.inf) - 1), change.current[2]

    assert min(error_and_estimate(recorded=False)) > 1e-3
    error, estimate = error_and_estimate(recorded=True)
    assert error < estimate < 1e-3


def test_a_reading_at_the_moment_when_a_junction_empties_needs_no_finer_mesh():
    """Extrapolated at fixed times, it takes 4,900 elements."""
    assert ionflow.simulate(random_step(24, seed=20261227)).elements < 1300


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
