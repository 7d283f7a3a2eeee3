import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ionflow.discretization.dmh import condense
from ionflow.discretization.stabilization import bernoulli, downstream_weight

PHI = {
    "none": lambda t: 0 * t,
    "upwind": lambda t: t,
    "sg": lambda t: t - 1 + 2 * t / np.expm1(2 * t),
}


def uncondensed(nodes, d, v, c, g, lumped, stabilization, ends):
    """eq:HYB_sys_FEM as one dense system in (J1, J2, u_K) and λ."""
    h, n = np.diff(nodes), nodes.size - 1
    d = d * (1 + PHI[stabilization](np.abs(v) * h / (2 * d)))
    matrix, load = np.zeros((4 * n + 1, 4 * n + 1)), np.zeros(4 * n + 1)
    for k in range(n):
        j, u, left = [3 * k, 3 * k + 1], 3 * k + 2, 3 * n + k
        mass = np.eye(2) / 2 if lumped else np.array([[2, 1], [1, 2]]) / 6
        matrix[np.ix_(j, j)] = mass * h[k] / d[k]
        matrix[j, u] = -v[k] * h[k] / (2 * d[k]) + np.array([1, -1])
        matrix[j, [left, left + 1]] = -1, 1
        matrix[u, [*j, u]], load[u] = (-1, 1, c[k] * h[k]), g[k] * h[k]
        matrix[[left, left + 1], j] = -1, 1
    for row, value in zip((3 * n, 4 * n), ends, strict=True):
        matrix[row], matrix[row, row], load[row] = 0, 1, value
    solution = np.linalg.solve(matrix, load)
    return solution[3 * n :], *solution[: 3 * n].reshape(n, 3).T


@pytest.mark.parametrize("lumped", [False, True])
@pytest.mark.parametrize("stabilization", list(PHI))
def test_condensation_equals_the_full_mixed_system(lumped, stabilization):
    rng = np.random.default_rng(1)
    nodes = np.cumsum(rng.uniform(0.05, 0.3, 13))
    d, c, g = rng.uniform(0.1, 2, (3, 12))
    v = rng.uniform(-8, 8, 12)
    found = condense(
        nodes,
        diffusion=d,
        velocity=v,
        reaction=c,
        source=g,
        lumped=lumped,
        stabilization=stabilization,
    ).solve(0.4, 1.7)
    expected = uncondensed(nodes, d, v, c, g, lumped, stabilization, (0.4, 1.7))
    ours = found.nodal, found.flux_left, found.flux_right, found.elementwise
    for values, reference in zip(ours, expected, strict=True):
        np.testing.assert_allclose(values, reference, rtol=1e-9, atol=1e-11)


def test_matrix_entries_are_the_articles_with_stabilized_diffusion():
    h, d, v, c, g = 0.1, 0.02, 1.5, 3.0, 2.0
    d_h = d * (1 + PHI["sg"](v * h / (2 * d)))
    damping = 1 + c * h**2 / (4 * d_h)
    elements = condense(
        np.arange(5) * h,
        diffusion=d,
        velocity=v,
        reaction=c,
        source=g,
        lumped=True,
        stabilization="sg",
    )
    expected = [
        -(v / 2 + d_h / h) / damping,
        2 * d_h / h * (1 + c * h**2 / (2 * d_h)) / damping,
        (v / 2 - d_h / h) / damping,
        g * h / damping,
    ]
    np.testing.assert_allclose([band[1] for band in elements.tridiagonal()], expected, rtol=1e-9)


def magnitudes(low, high):
    return st.floats(low, high).map(lambda exponent: 10.0**exponent)


ELEMENT = st.tuples(
    magnitudes(-3, 0), magnitudes(-6, 2), st.floats(-100, 100), st.just(0.0) | magnitudes(-3, 5)
)


def is_m_matrix(elements):
    """Signs, and column sums that are not negative: the transpose of the article's criterion."""
    lower, diagonal, upper, _ = elements.tridiagonal()
    slack = 1e-12 * (elements.weights.forward + elements.weights.backward)
    signs = (lower <= slack[:-1]).all() and (upper <= slack[1:]).all() and (diagonal >= 0).all()
    sums = diagonal + np.append(lower[1:], 0) + np.insert(upper[:-1], 0, 0)
    return signs and (sums >= -(slack[1:] + slack[:-1])).all()


@given(st.lists(ELEMENT, min_size=2, max_size=12), st.sampled_from(["upwind", "sg"]))
def test_stabilized_scheme_has_an_m_matrix(elements, stabilization):
    h, d, v, c = np.array(elements).T
    nodes = np.append(0, np.cumsum(h))
    assert is_m_matrix(
        condense(
            nodes, diffusion=d, velocity=v, reaction=c, lumped=True, stabilization=stabilization
        )
    )


@pytest.mark.parametrize("dominant", [{"velocity": 1}, {"reaction": 10}])
def test_unstabilized_scheme_has_none(dominant):
    assert not is_m_matrix(condense(np.linspace(0, 1, 11), diffusion=1e-3, **dominant))


@pytest.mark.parametrize(("stabilization", "order"), [("none", 2), ("upwind", 1), ("sg", 2)])
def test_nodal_order_on_a_stretched_mesh(stabilization, order):
    def error(elements):
        nodes = np.expm1(np.linspace(0, 1, elements + 1)) / np.expm1(1)
        x = (nodes[1:] + nodes[:-1]) / 2
        source = (1 + x) * np.sin(x) + 2 * np.cos(x) + np.sin(x)  # u = sin x, D = 1 + x, v = 3
        found = condense(
            nodes,
            diffusion=1 + x,
            velocity=3,
            reaction=1,
            source=source,
            stabilization=stabilization,
        ).solve(0, np.sin(1))
        return np.abs(found.nodal - np.sin(nodes)).max()

    assert np.log2(error(200) / error(400)) == pytest.approx(order, abs=0.05)


def test_bernoulli_keeps_its_accuracy_at_the_extremes():
    t = np.array([-1e4, -1e-12, 0, 1e-12, 100, 1e4])
    expected = [1e4, 1 + 5e-13, 1, 1 - 5e-13, 100 * np.exp(-100), 0]
    np.testing.assert_allclose(bernoulli(t), expected, rtol=1e-14)


def test_bad_arguments_are_refused():
    with pytest.raises(ValueError, match="increasing"):
        condense(np.array([0, 1, 1.0]), diffusion=1)
    with pytest.raises(ValueError, match="positive"):
        condense(np.arange(3.0), diffusion=0)
    with pytest.raises(ValueError, match="stabilization"):
        downstream_weight(np.ones(1), "SUPG")
