# The classical cellular detonation of one Arrhenius step keeps half a cell between two walls.
# The fresh gas enters at the wave's speed. There are 6 nodes in the half-reaction length of 1 mm.
mechanism: fickett_wood
mesh: {lower: [0, 0], upper: [24 mm, 5 mm], cells: [48, 10]}
order: 2
physics: {viscous: false}
initial:
  - {T: 300, p: 1 bar, velocity: [2131.082, 0], X: A}
  - {detonation: {distance: x - 6 mm - 0.3 mm*cos(pi*y/5 mm), overdrive: 1.1}}
boundaries: {xmin: inflow, xmax: characteristic, ymin: slip-wall, ymax: slip-wall}
time: {end: 134 us}
output: {every: 0.25 us, snapshots: false, checkpoints: false}
