# A lean hydrogen flame runs into a cold wall, and goes out.
mechanism: h2_oconaire
mesh: {lower: [0], upper: [3 mm], cells: [45], grading: [4]}
order: 2
physics: {acoustic-scaling: auto}
initial:
  - {T: 300, p: 1 bar, X: {H2: 0.188, O2: 0.170, N2: 0.642}}
  - {flame: {origin: [1 mm]}}
boundaries:
  xmin: {type: wall, T: 300}
  xmax: {type: pressure-outlet, p: 1 bar}
time: {end: 2 ms}
output: {every: 10 us, snapshots: false, checkpoints: false, fluxes: [xmin]}
