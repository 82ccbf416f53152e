# A cavity whose lid slides, at a Reynolds number of 100.
mechanism: helium_nitrogen
mesh: {lower: [0, 0], upper: [1 mm, 1 mm], cells: [10, 10]}
order: 3
physics: {acoustic-scaling: 15}
initial:
  - {T: 300, p: 1 atm, X: N2}
boundaries:
  xmin: {type: wall, T: 300}
  xmax: {type: wall, T: 300}
  ymin: {type: wall, T: 300}
  ymax: {type: wall, T: 300, velocity: [1.589, 0]}
time: {end: 10 ms}
output: {every: 2 ms, fields: [velocity, vorticity]}
