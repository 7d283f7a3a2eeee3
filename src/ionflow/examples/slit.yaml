# A silica nanoslit in 0.1 mM KCl, where the wall's counter-ions carry the current.
# The values are typical ones, not those of a particular experiment.
model: pnp
regions:
  - length: 100 um
    height: 20 nm
    width: 5 um
    fixed_charge: -2 mC/m^2
baths:
  both: {temperature: 25 °C, concentrations: {KCl: 0.1 mM}}
access_resistance: true
voltage: 100 mV
