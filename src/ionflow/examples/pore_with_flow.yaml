# The solid-state pore in two dimensions and 0.1 M KCl, with its electro-osmotic flow.
# The values are typical ones, not those of a particular experiment.
model: pnp
geometry: axisymmetric  # takes in both baths and the membrane
regions:
  - {length: 20 nm, diameter: 10 nm, fixed_charge: -20 mC/m^2}
membrane: {permittivity: 7.5, face_charge: -20 mC/m^2}
baths:
  both: {temperature: 25 °C, concentrations: {KCl: 0.1 M}}
fluid: {flow: stokes}
voltage: 100 mV
