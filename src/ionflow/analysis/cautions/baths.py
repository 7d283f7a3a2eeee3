"""Misfits of the way that a 1D pore meets its baths."""

import numpy as np

from ionflow.analysis.cautions.finding import Finding, about, change
from ionflow.analysis.cautions.pore import Pore, Setting
from ionflow.case.schema import Region
from ionflow.constants import Array
from ionflow.physics import access
from ionflow.physics.ducts import RECTANGULAR, ROUND, Section


def _mouth(region: Region, end: int) -> tuple[float, float, float]:
    if region.radius:
        return ROUND, region.radius[end], region.radius[end]
    assert region.height
    assert region.width
    return RECTANGULAR, region.height[end] / 2, region.width[end] / 2


def _mouths(pore: Pore) -> Section:
    return Section(*np.transpose([_mouth(pore.case.regions[end], end) for end in (0, -1)]))


def _bath_over_pore(pore: Pore) -> Array:
    """Each bath's resistance over the pore's, by species and side.

    Ohm's law overstates it where the ions mostly diffuse, and a frozen field where they drift.
    """
    setting, halves = pore.setting, access.access_resistance(_mouths(pore))
    in_baths = halves / (setting.in_baths * setting.free_diffusivities).T
    drifting = in_baths / pore.resistances.sum(axis=1, keepdims=True)
    diffusing = halves * pore.barriers[:, [0, -1]] / pore.barriers[:, 1:-1].sum(axis=1)[:, None]
    smaller = (drifting.sum(axis=1) < diffusing.sum(axis=1))[:, None]
    return np.where(smaller, drifting, diffusing)


def access_resistance(pore: Pore) -> Finding | None:
    if pore.case.access_resistance:
        return None
    shares = np.abs(pore.current_shares)
    excess = float(shares.sum() / (shares @ (1 / (1 + _bath_over_pore(pore).sum(axis=1))))) - 1
    return Finding(
        excess,
        lambda: (
            f"The baths' access resistance is left out, which makes the current too high by about "
            f"{change(excess)}; set `access_resistance: true`."
        ),
    )


def surface_conduction(pore: Pore) -> Finding | None:
    """Counter-ions on the faces, and those that spill out of the mouths, widen the way in."""
    setting, case = pore.setting, pore.case
    radii = pore.wall_distance[[0, -1]]
    on_walls = np.abs(pore.fixed_charge[[0, -1]]) * radii / 2
    salt = setting.in_baths @ np.abs(setting.valences)
    lengths = (abs(case.membrane.face_charge) + 0.25 * on_walls) / salt
    ratios = _bath_over_pore(pore)
    bypassed = (ratios * (1 - 1 / (1 + lengths / radii))).sum(axis=1)
    gain = (1 + ratios.sum(axis=1)) / (1 + ratios.sum(axis=1) - bypassed)
    shares = np.abs(pore.current_shares)
    size = float(shares @ gain / shares.sum()) - 1
    side = int(np.argmax(np.nan_to_num(shares @ ratios * lengths / radii)))
    dukhin = max(abs(case.membrane.face_charge), on_walls[side]) / salt[side]
    return Finding(
        size,
        lambda: (
            f"Surface conduction reaches out of the pore (the Dukhin length is "
            f"{about(dukhin, 'm')} at a mouth {about(2 * radii[side], 'm')} across), which 1D "
            f"baths leave out, so the current may be off by {change(size)}; {setting.remedy}."
        ),
    )


def idle_pressure(setting: Setting) -> Finding | None:
    baths = setting.case.baths
    difference = abs(baths.left.pressure - baths.right.pressure)
    if setting.case.fluid.flow or not difference:
        return None
    velocity = " in place of `fluid.velocity`" if setting.case.fluid.velocity else ""
    return Finding(
        1.0,
        lambda: (
            f"The baths' pressures differ by {difference / 1e5:.3g} bar, which has no effect as "
            f"the water's flow is not solved for; set `fluid.flow: stokes`{velocity}."
        ),
    )
