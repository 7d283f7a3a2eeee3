"""Questions that take many solves, or judge one: scans, fits and cautions."""
