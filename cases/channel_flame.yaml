# A lean hydrogen flame in a widening channel with a cooled wall, on a curved Gmsh mesh.
# Only the upper half is computed. The flame starts as a steady, planar one.
mechanism: h2_oconaire
mesh: {file: flame_channel.msh}
order: 2
initial:
  - {T: 300, p: 1 bar, velocity: [0.7, 0], X: {H2: 0.188, O2: 0.170, N2: 0.642}}
  - {flame: {origin: [2.65 mm, 0]}}
boundaries:
  inlet: {type: inflow, velocity: [1.2*(1 - (y/1 mm)^2), 0]}
  outlet: {type: pressure-outlet, p: 1 bar}
  wall: {type: wall, T: 300}
  axis: {type: slip-wall}
time: {end: 2 ms}
output: {every: 0.25 ms, front: {T: 1000, direction: [-1, 0]}}
