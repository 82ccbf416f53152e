# A lean hydrogen flame in a widening channel with a cooled wall, on a curved Gmsh mesh.
# Only the upper half is computed. The flame starts from Cantera's one-dimensional solution.
mechanism: h2_oconaire
mesh: {file: flame_channel.msh}
order: 2
initial:
  - {profile: {file: cantera_lean_flame.csv, origin: [2.5 mm, 0]}}
boundaries:
  inlet: {type: inflow, velocity: [1.2*(1 - (y/1 mm)^2), 0]}
  outlet: {type: pressure-outlet, p: 1 bar}
  wall: {type: wall, T: 300}
  axis: {type: slip-wall}
time: {end: 2 ms}
output: {every: 0.25 ms, front: {T: 1000, direction: [-1, 0]}}
