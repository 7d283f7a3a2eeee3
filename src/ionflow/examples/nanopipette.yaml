# A quartz nanopipette in 10 mM KCl, whose charged tip rectifies the current.
# The values are typical ones, not those of a particular experiment.
model: pnp
regions:  # the tip is on the left
  - length: 20 um  # the wide shank beyond this adds under 1 % to the resistance
    diameter: 30 nm  # of the opening
    half_angle: 5 deg
    fixed_charge: -10 mC/m^2
baths:
  both: {temperature: 25 °C, concentrations: {KCl: 10 mM}}
access_resistance: true
voltage: 500 mV  # outside minus inside; for data with the electrode inside, use --flip-sign
