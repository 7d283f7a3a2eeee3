# A 10 nm pore in a silicon nitride membrane, in 1 M KCl: a good start for your own.
# The values are typical ones, not those of a particular experiment.
model: pnp  # pnp is isothermal; et has one temperature; thd has one for each species
regions:  # from left to right
  - length: 20 nm  # the membrane's thickness
    diameter: 10 nm  # [left, right] for a cone
    fixed_charge: -20 mC/m^2  # on the wall
baths:
  both: {temperature: 25 °C, concentrations: {KCl: 1 M}}
access_resistance: true  # the baths are over a quarter of so short a pore's resistance
voltage: 100 mV  # left bath minus right bath
