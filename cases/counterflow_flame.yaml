# Diluted hydrogen meets air between two round nozzles, 10 mm apart and of radius 5 mm, in coflows of nitrogen.
mechanism: h2_oconaire
mesh: {lower: [0, 0], upper: [10 mm, 7.5 mm], cells: [64, 9], geometry: axisymmetric}
order: 2
physics: {acoustic-scaling: 10}
initial:
  - {T: 300, p: 1 atm, X: N2}
  - {where: y < 5 mm, X: {H2: 0.25*(1 - tanh(x/0.5 mm - 10)), O2: 0.21*(1 + tanh(x/0.5 mm - 10)), N2: 1.54 + 0.04*tanh(x/0.5 mm - 10)}}
  - {where: y < 5 mm, equilibrate: HP}
boundaries:
  xmin: {type: inflow, velocity: [2.1064*tanh(t/1 ms), 0]}
  xmax: {type: inflow, velocity: [-1.819*tanh(t/1 ms), 0]}
  ymax: {type: pressure-outlet, reflecting: false}
time: {end: 8 ms}
output: {every: 1 ms, fields: [velocity, heat_release_rate, mixture_fraction]}
