"""The flow that the diode drives, beside the one that the article assumes."""
