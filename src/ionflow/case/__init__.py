"""What the user describes: the case, its units, and the files it is read from."""
