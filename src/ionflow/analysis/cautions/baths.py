"""Misfits of the way that a 1D pore meets its baths."""

import numpy as np

from ionflow.analysis.cautions.finding import Finding, about, change
from ionflow.analysis.cautions.pore import Pore, Setting
from ionflow.constants import Array


def _bath_over_pore(pore: Pore) -> Array:
    """Each bath's resistance over the pore's, by species and side."""
    setting = pore.setting
    halves = setting.access_resistances
    in_baths = halves / (setting.in_baths * setting.free_diffusivities).T
    drifting = in_baths / pore.resistances.sum(axis=1, keepdims=True)
    if setting.baths_are_alike:
        return drifting
    # Ohm's law overstates it for salt that diffuses, and a frozen field for ions that drift.
    diffusing = halves * pore.barriers[:, [0, -1]] / pore.barriers[:, 1:-1].sum(axis=1)[:, None]
    smaller = (drifting.sum(axis=1) < diffusing.sum(axis=1))[:, None]
    least = np.where(smaller, drifting, diffusing)
    # A selective pore also feels the loss of the baths' contrast.
    return np.minimum(drifting, least * (1 + pore.selectivity))


def _salt_change_at_mouths(pore: Pore) -> float:
    """The larger relative change of a bath's salt at its mouth, to 1."""
    setting = pore.setting
    diffusing = abs(float((pore.flows / setting.free_diffusivities).sum()))
    changes = diffusing * setting.access_resistances / setting.in_baths.sum(axis=1)
    return min(1.0, float(changes.max()))


def access_resistance(pore: Pore) -> Finding | None:
    if pore.case.access_resistance:
        return None
    shares = np.abs(pore.current_shares)
    size = float(shares.sum() / (shares @ (1 / (1 + _bath_over_pore(pore).sum(axis=1))))) - 1
    if pore.is_charged:
        # Rectification, and a net current of opposed flows, hang on the salt at the mouths.
        sensitivity = pore.polarization * pore.selectivity**0.5 + (shares.sum() - 1) / 6
        size += _salt_change_at_mouths(pore) * min(sensitivity, 1)
    return Finding(
        size,
        lambda: (
            f"The baths' access resistance is left out, which puts the current off by about "
            f"{change(size)}; set `access_resistance: true`."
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
