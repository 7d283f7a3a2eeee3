"""Misfits that come from the double layers on the pore's wall."""

import numpy as np

from ionflow.analysis.cautions.finding import Finding, about, change, percent
from ionflow.analysis.cautions.pore import Pore
from ionflow.constants import CHARGE, VACUUM_PERMITTIVITY, Array


def _widths(pore: Pore, importance: Array) -> str:
    """The Debye length beside the pore's size, where they matter most."""
    there = int(np.argmax(np.nan_to_num(importance * pore.weights / pore.widths)))
    across = 2 * pore.radius[there]
    if "height_m" in pore.columns:
        across = min(pore.at_nodes("height_m")[there], pore.at_nodes("width_m")[there])
    return (
        f"the Debye length is {about(pore.layer.debye_length[there], 'm')} where the pore is "
        f"{about(across, 'm')} across"
    )


def thin_double_layers(pore: Pore) -> Finding | None:
    if not pore.is_charged:
        return None
    extra = pore.layer.extra_charge
    kept = 1 / (1 + extra / np.where(pore.setting.valences[:, None] > 0, *pore.charge_by_sign))
    gains = pore.resistances.sum(axis=1) / (pore.resistances * kept).sum(axis=1)
    size = abs(float(pore.current_shares @ (gains - 1)))
    importance = extra / pore.mobile_charge
    return Finding(
        size,
        lambda: (
            f"The double layers are thin ({_widths(pore, importance)}), but 1D spreads the wall's "
            f"charge over the section and so misjudges surface conduction and selectivity: the "
            f"current may be off by {change(size)}; {pore.setting.remedy}."
        ),
    )


def _convected_share(pore: Pore, slowing: Array | float) -> float:
    """The current that electro-osmosis carries, over the conducted one."""
    # The flow is the same in every section, so opposite charges pump against each other.
    drag = pore.widths * slowing / (pore.area * pore.wall_distance**2)
    push = CHARGE * float(pore.weights @ pore.fixed_charge)
    resistance = float(np.sum(pore.widths / (pore.conductivity * pore.area)))
    return push**2 * resistance / (8 * pore.setting.viscosity * float(drag.sum()))


def electro_osmosis(pore: Pore) -> Finding | None:
    fluid = pore.case.fluid
    if fluid.flow or fluid.velocity or not pore.is_charged:
        return None
    size = _convected_share(pore, pore.layer.convection_excess)
    return Finding(
        size,
        lambda: (
            f"The water is held at rest, but electro-osmosis would change the current by about "
            f"{percent(size)}; set `fluid.flow: stokes`."
        ),
    )


def flow_in_thin_layers(pore: Pore) -> Finding | None:
    if not pore.case.fluid.flow or not pore.is_charged:
        return None
    push = pore.weights * np.abs(pore.fixed_charge)
    excess = float(push.sum() / (push / pore.layer.flow_excess).sum()) - 1
    return Finding(
        excess,
        lambda: (
            f"The double layers do not overlap ({_widths(pore, push / pore.weights)}), but 1D's "
            f"flow takes their force as uniform, so electro-osmosis and streaming currents are too "
            f"high by about {change(excess)}; {pore.setting.remedy}."
        ),
        threshold=0.15,
    )


def leaking_field(pore: Pore) -> Finding | None:
    """The membrane is a capacitor around the pore, whose charge the pore's ions must supply."""
    outside = pore.voltage * (1 - pore.x / pore.length)
    reach = np.log(2 + np.minimum(pore.x, pore.length - pore.x) / pore.radius)
    capacitance = 2 * np.pi * VACUUM_PERMITTIVITY * pore.case.membrane.permittivity / reach
    induced = capacitance * np.abs(pore.potential - outside) / (CHARGE * pore.area)
    size = float(pore.weights @ (induced / (induced + pore.mobile_charge)))
    return Finding(
        size,
        lambda: (
            f"The field leaks into the membrane, where 1D keeps it in the pore, and would move "
            f"about {percent(size)} of the ions that carry the current; {pore.setting.remedy}."
        ),
    )
