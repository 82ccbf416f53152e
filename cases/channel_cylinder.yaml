# Schäfer and Turek's cylinder in a channel at a Reynolds number of 20, on curved triangles.
# The diameter is 25 µm and the mean speed 12.715 m/s, which is Mach 0.036.
mechanism: helium_nitrogen
mesh: {file: cylinder.msh, scale: 25 um}
order: 3
initial:
  - {T: 300, p: 1 atm, X: N2, velocity: [6*12.715*y*(102.5 um - y)/(102.5 um)^2, 0]}
boundaries:
  inlet: inflow
  outlet: {type: pressure-outlet, reflecting: false}
  walls: {type: wall, T: 300}
  cylinder: {type: wall, T: 300}
time: {end: 18 us}
output: {every: 3 us, fluxes: [cylinder], fields: [velocity, vorticity]}
