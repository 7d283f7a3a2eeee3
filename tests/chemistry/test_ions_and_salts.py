"""The ion table, and the names and formulas that lead to it."""

import pytest

from ionflow.chemistry.conductivity import diffusivity_ratios
from ionflow.chemistry.ions import IONS, find_ion
from ionflow.chemistry.salts import combine, dissociate
from ionflow.constants import DALTON

SPELLINGS = {
    "K": ["K", "K+", "K⁺", "K^+", "K+1", "K1+", " K+ ", "K+(aq)", "K^{+}"],
    "Ca": ["Ca", "Ca2+", "Ca+2", "Ca++", "Ca²⁺", "Ca^2+", "Ca 2+", "Ca(2+)"],
    "Cl": ["Cl", "Cl-", "Cl⁻", "Cl−"],
    "NH4": ["NH4", "NH4+", "NH₄⁺"],
    "NO3": ["NO3", "NO3-", "NO₃⁻"],
    "SO4": ["SO4", "SO4^2-", "SO4-2", "SO42-", "SO4 2-", "SO4--", "SO₄²⁻", "SO_4^{2-}"],
    "Fe(CN)6^3-": ["[Fe(CN)6]-3", "[Fe(CN)6]3-", "Fe(CN)6^3-", "Fe(CN)63-", "[Fe(CN)₆]³⁻"],
    "Fe(CN)6^4-": ["[Fe(CN)6]-4", "Fe(CN)6 4-"],
}


@pytest.mark.parametrize("symbol", SPELLINGS)
def test_spellings(symbol):
    assert {find_ion(name).symbol for name in SPELLINGS[symbol]} == {symbol}


@pytest.mark.parametrize("name", ["K2+", "Ca+", "Cl+", "SO4-", "Fe(CN)6", "Cu+", "CA", "", "KCl"])
def test_a_wrong_or_doubtful_name_is_no_ion(name):
    assert find_ion(name) is None


def test_every_ion_is_found_by_its_symbol():
    assert [find_ion(ion.symbol) for ion in IONS] == list(IONS)


@pytest.mark.parametrize(
    ("formula", "ions"),
    [
        ("KCl", {"K": 1, "Cl": 1}),
        ("CaCl₂", {"Ca": 1, "Cl": 2}),
        ("MgCl2·6H2O", {"Mg": 1, "Cl": 2}),
        ("(NH4)2SO4", {"NH4": 2, "SO4": 1}),
        ("Mg(NO3)2", {"Mg": 1, "NO3": 2}),
        ("Al2(SO4)3", {"Al": 2, "SO4": 3}),
        ("K3[Fe(CN)6]", {"K": 3, "Fe(CN)6^3-": 1}),
        ("K4Fe(CN)6", {"K": 4, "Fe(CN)6^4-": 1}),
        ("KH2PO4", {"K": 1, "H2PO4": 1}),
        ("K2HPO4", {"K": 2, "HPO4": 1}),
        ("NaHCO3", {"Na": 1, "HCO3": 1}),
        ("NaClO4", {"Na": 1, "ClO4": 1}),
        ("HCl", {"H": 1, "Cl": 1}),
        ("Ba(OH)2", {"Ba": 1, "OH": 2}),
    ],
)
def test_salts(formula, ions):
    assert {ion.symbol: count for ion, count in dissociate(formula).items()} == ions


@pytest.mark.parametrize("text", ["CaCl", "KCl2", "NaSO4", "MgNO32", "K", "HOH", "H2O", "kcl", ""])
def test_what_is_no_neutral_salt(text):
    assert dissociate(text) is None


def test_ions_that_combine():
    pairs = {salt: combine(*dissociate(salt)) for salt in ("AgCl", "HF", "AgNO3", "HCl", "KF")}
    assert [salt for salt, combines in pairs.items() if combines] == ["AgCl", "HF"]


@pytest.mark.parametrize(
    ("name", "daltons", "diffusivity"),
    [("K", 39.10, 1.957e-9), ("H", 1.008, 9.311e-9), ("Fe(CN)6^4-", 211.95, 0.735e-9)],
)
def test_masses_and_diffusivities_are_the_handbooks(name, daltons, diffusivity):
    ion = find_ion(name)
    (ratio,) = diffusivity_ratios([ion], [ion.valence], [0.0], 298.15)
    assert ion.mass / DALTON == pytest.approx(daltons, rel=1e-3)
    assert ion.diffusivity * ratio / diffusivity == pytest.approx(1, rel=1e-3)
