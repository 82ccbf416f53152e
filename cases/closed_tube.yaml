# A lean hydrogen flame burns out a closed tube. The gas starts with the velocity that the flame's expansion gives it.
mechanism: h2_oconaire
mesh: {lower: [0], upper: [5 mm], cells: [100]}
order: 2
physics: {acoustic-scaling: auto}
initial:
  - {T: 300, p: 1 bar, velocity: [-3*x/5 mm], X: {H2: 0.188, O2: 0.170, N2: 0.642}}
  - {flame: {origin: [4 mm]}}
boundaries: {xmin: wall, xmax: wall}
time: {end: 2.5 ms}
output: {every: 0.25 ms, probes: {gauge: [0]}}
