# A detonation in hydrogen, oxygen and argon holds half a cell between two walls, in its own frame.
# The fresh gas enters at the wave's speed. The finest cells give 12 nodes in the induction length of 1.5 mm.
mechanism: h2_oconaire
mesh: {lower: [0, 0], upper: [30 mm, 6 mm], cells: [20, 4], refine: {levels: 2, tolerance: 1000, where: 4 mm < x < 13 mm}}
order: 2
physics: {viscous: false}
initial:
  - {T: 298, p: 6.67 kPa, velocity: [1616.97, 0], X: {H2: 2, O2: 1, AR: 7}}
  - {detonation: {distance: x - 7 mm - 0.3 mm*cos(pi*y/6 mm)}}
boundaries: {xmin: inflow, xmax: characteristic, ymin: slip-wall, ymax: slip-wall}
time: {end: 145 us}
output: {every: 0.5 us, snapshots: false, checkpoints: false}
