# Schäfer and Turek's cylinder in a channel at a Reynolds number of 20, on curved triangles.
# The diameter is 1 mm and the mean speed 0.3178 m/s, and sound is slowed to Mach 0.036.
mechanism: helium_nitrogen
mesh: {file: cylinder.msh, scale: 1 mm}
order: 3
physics: {acoustic-scaling: 40}
initial:
  - {T: 300, p: 1 atm, X: N2, velocity: [6*0.3178*y*(4.1 mm - y)/(4.1 mm)^2, 0]}
boundaries:
  inlet: inflow
  outlet: {type: pressure-outlet, reflecting: false}
  walls: {type: wall, T: 300}
  cylinder: {type: wall, T: 300}
time: {end: 40 ms, scheme: ssp-rk3}
output: {every: 4 ms, fluxes: [cylinder], fields: [velocity, vorticity]}
