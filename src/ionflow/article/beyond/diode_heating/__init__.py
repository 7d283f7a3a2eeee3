"""The diode's Joule heating when the membrane conducts heat."""
