"""The article's diode, switched on and off."""
