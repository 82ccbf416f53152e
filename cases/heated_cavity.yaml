# Convection between a hot and a cold wall, at a Rayleigh number of 1e5.
mechanism: helium_nitrogen
mesh: {lower: [0, 0], upper: [26.28 mm, 26.28 mm], cells: [8, 8]}
order: 3
physics: {gravity: [0, -9.81], acoustic-scaling: 40}
initial:
  - {T: 330 - 60*x/26.28 mm, p: 1 atm, X: N2}
boundaries:
  xmin: {type: wall, T: 330}
  xmax: {type: wall, T: 270}
  ymin: wall
  ymax: wall
time: {end: 4 s}
output: {every: 0.5 s, fluxes: [xmin, xmax], fields: [velocity]}
