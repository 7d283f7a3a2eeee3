"""The current-voltage loops of a conical pore that remembers its voltage."""
