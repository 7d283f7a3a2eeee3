"""Chemical formulas as people type them, and their masses."""

import re
import unicodedata

# IUPAC's standard atomic weights, abridged, in daltons.
ATOMIC_WEIGHTS = {
    "H": 1.008, "Li": 6.94, "C": 12.011, "N": 14.007, "O": 15.999, "F": 18.998, "Na": 22.990,
    "Mg": 24.305, "Al": 26.982, "P": 30.974, "S": 32.06, "Cl": 35.45, "K": 39.098, "Ca": 40.078,
    "Mn": 54.938, "Fe": 55.845, "Ni": 58.693, "Cu": 63.546, "Zn": 65.38, "Br": 79.904,
    "Rb": 85.468, "Sr": 87.62, "Ag": 107.87, "I": 126.90, "Cs": 132.91, "Ba": 137.33, "La": 138.91,
}  # fmt: skip

_RAISED = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+")
_SAME = str.maketrans("[]−–‐", "()---", "_{}$")


def plain(text: str) -> str:
    """Return the formula in ASCII with round brackets. A caret stands before a raised charge."""
    marked = _RAISED.sub(lambda raised: "^" + raised[0], text.strip())
    ascii_text = unicodedata.normalize("NFKC", marked).translate(_SAME)
    return re.sub(r"\s*\(aq\)$", "", ascii_text)


def formula_weight(formula: str) -> float:
    """The mass in daltons of a formula such as Fe(CN)6."""
    return sum(
        (ATOMIC_WEIGHTS[element] if element else formula_weight(group)) * int(count or 1)
        for element, group, count in re.findall(r"(?:([A-Z][a-z]?)|\((\w+)\))(\d*)", formula)
    )
