# Step 3 of the Taylor-Green benchmark of Abdelsamie and others: the vortex mixes hot hydrogen and air.
# By symmetry an eighth of the cube is enough. For step 4, drop the last layer and turn the reactions on.
mechanism: h2_oconaire
mesh: {lower: [0, 0, 0], upper: [pi*1 mm, pi*1 mm, pi*1 mm], cells: [8, 6, 6]}
order: 3
physics:
  reactions: false
  acoustic-scaling: 10
  transport-tolerance: 1e-3
  diffusion:
    lewis: {H2: 0.329, H: 0.2228, O2: 1.2703, OH: 0.8279, O: 0.8128, H2O: 1.0741, HO2: 1.2582, H2O2: 1.2665, N2: 1.8268}
initial:
  - T: 300
    p: 1 atm
    velocity:
      - 4*sin(x/1 mm)*cos(y/1 mm)*cos(z/1 mm)
      - -4*cos(x/1 mm)*sin(y/1 mm)*cos(z/1 mm)
      - 0
    Y: &unburnt
      H2: 0.0278*(1 - tanh(3*(pi*1 mm - x)/0.785 mm - 3))
      O2: 0.11645*(1 + tanh(3*(pi*1 mm - x)/0.785 mm - 3))
      N2: 0.85575 - 0.08865*tanh(3*(pi*1 mm - x)/0.785 mm - 3)
    equilibrate: HP
  - Y: *unburnt
boundaries: {xmin: slip-wall, xmax: slip-wall, ymin: slip-wall, ymax: slip-wall, zmin: slip-wall, zmax: slip-wall}
time: {end: 0.5 ms, scheme: ssp-rk3}
output: {every: 0.25 ms, fields: [mixture_fraction]}
