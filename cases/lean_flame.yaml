# A short lean hydrogen flame, which travels at 0.705 m/s.
mechanism: h2_oconaire
mesh: {lower: [0], upper: [8 mm], cells: [100]}
order: 2
initial:
  - {T: 300, p: 1 bar, velocity: [0], X: {H2: 0.188, O2: 0.170, N2: 0.642}}
  - {flame: {origin: [5.6 mm]}}
boundaries:
  xmin: {type: characteristic}
  xmax: {type: pressure-outlet, p: 1 bar}
time: {end: 1 ms}
output: {every: 0.25 ms, front: {T: 1000}}
