# Two gases carried once round a periodic tube, at different temperatures.
# From Johnson and Kercher. The mesh is shifted by half a cell, so that the jumps lie on faces.
mechanism: two_species
mesh: {lower: [0.001], upper: [0.101], cells: [50], periodic: [x]}
order: 2
physics: {viscous: false, reactions: false, thermodynamics: total-energy, stabilization: none}
initial:
  - {T: 350, p: 1 atm, velocity: [10], Y: {S1: 1}}
  - {where: 0.025 < x < 0.075, T: 300, Y: {S2: 1}}
time: {end: 10 ms, cfl: 0.1}
