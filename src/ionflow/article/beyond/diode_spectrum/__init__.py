"""The impedance of the article's diode at several voltages."""
