# A cavity whose lid slides, at a Reynolds number of 100 and Mach 0.09.
mechanism: helium_nitrogen
mesh: {lower: [0, 0], upper: [50 um, 50 um], cells: [10, 10]}
order: 3
initial:
  - {T: 300, p: 1 atm, X: N2}
boundaries:
  xmin: {type: wall, T: 300}
  xmax: {type: wall, T: 300}
  ymin: {type: wall, T: 300}
  ymax: {type: wall, T: 300, velocity: [31.788, 0]}
time: {end: 24 us}
output: {every: 4 us, fields: [velocity, vorticity]}
