# An overdriven detonation of one Arrhenius step pulsates, with peaks of 100 bar every 24.8 µs.
# The fresh gas enters at the wave's speed. There are 12 nodes in the half-reaction length of 1 mm.
mechanism: {file: fickett_wood, phase: pulsating}
mesh: {lower: [0], upper: [100 mm], cells: [400]}
order: 2
physics: {viscous: false}
initial:
  - {T: 300, p: 1 bar, velocity: [2570.181], X: A}
  - {detonation: {origin: [10 mm], overdrive: 1.6}}
boundaries: {xmin: inflow, xmax: characteristic}
time: {end: 400 us}
output: {every: 0.1 us, snapshots: false, checkpoints: false}
