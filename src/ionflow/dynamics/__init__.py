"""A channel in time: waveforms, time stepping and impedance, on the balances in `physics`."""
