"""Newton's method, the Gummel map, continuation and mesh refinement. Knows no file."""
