"""Meshes and the dual-mixed hybridized (DMH) method. Knows no physics."""
