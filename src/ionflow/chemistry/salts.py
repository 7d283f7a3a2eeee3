"""Salts, acids and bases of the built-in ions, by formula."""

import re

from ionflow.chemistry.formulas import plain
from ionflow.chemistry.ions import IONS, BuiltInIon


def _part(ion: BuiltInIon) -> str:
    """A pattern for the ion and its count. NO32 is no way to write (NO3)2."""
    formula = re.escape(ion.formula)
    count = "" if ion.formula[-1].isdigit() or ion.formula == "OH" else "[1-9]?"
    return rf"(?:\({formula}\)([1-9]?)|{formula}({count}))"


def dissociate(formula: str) -> dict[BuiltInIon, int] | None:
    """Return the ions in one formula unit, or None unless it is a neutral salt of built-in ions."""
    text = plain(formula)
    for cation in (ion for ion in IONS if ion.valence > 0 and ion.formula in text):
        for anion in (ion for ion in IONS if ion.valence < 0 and ion.formula in text):
            if match := re.fullmatch(_part(cation) + _part(anion), text):
                cations, anions = int(match[1] or match[2] or 1), int(match[3] or match[4] or 1)
                if cations * cation.valence + anions * anion.valence == 0:
                    return {cation: cations, anion: anions}
    return None
