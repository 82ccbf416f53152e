# Johnson and Kercher's lean hydrogen flame at full size: 6 cm in cells of 50 µm.
mechanism: h2_oconaire
mesh: {lower: [0], upper: [6 cm], cells: [1200]}
order: 2
physics: {diffusion: paper}
initial:
  - {T: 300, p: 1 bar, velocity: [0], X: {H2: 0.188, O2: 0.170, N2: 0.642}}
  - {where: x > 5.5 cm, equilibrate: HP}
boundaries:
  xmin: {type: characteristic}
  xmax: {type: pressure-outlet, p: 1 bar}
time: {end: 5 ms}
output: {every: 0.25 ms, front: {T: 1000}}
