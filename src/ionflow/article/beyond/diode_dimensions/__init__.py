"""The diode's I-V curve in one dimension and in two."""
