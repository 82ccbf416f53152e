# A spark ignites hydrogen and air in a closed sphere, which burns out.
mechanism: h2_oconaire
mesh: {lower: [0], upper: [40 mm], cells: [25], refine: 5, geometry: spherical}
order: 2
physics: {acoustic-scaling: auto}
initial:
  - {T: 300, p: 1 atm, X: {H2: 2, O2: 1, N2: 3.76}}
sources:
  - {where: x < 0.4 mm and t < 50 us, heat: 4e10}
boundaries: {xmax: wall}
time: {end: 4 ms}
output: {every: 0.25 ms, front: {T: 1000}}
