# A short lean hydrogen flame, which settles at 0.70 m/s.
mechanism: h2_oconaire
mesh: {lower: [0], upper: [8 mm], cells: [100]}
order: 2
initial:
  - {T: 300, p: 1 bar, velocity: [0], X: {H2: 0.188, O2: 0.170, N2: 0.642}}
  - {where: x > 5.6 mm, equilibrate: HP}
boundaries:
  xmin: {type: characteristic}
  xmax: {type: pressure-outlet, p: 1 bar}
time: {end: 3.5 ms}
output: {every: 0.25 ms, front: {T: 1000}}
