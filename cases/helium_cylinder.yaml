# Haas and Sturtevant's Mach 1.22 shock on a cylinder of helium with 28 % air; the upper half.
# Nitrogen at 285.3 K stands for air at 295 K, whose density and speed of sound it has.
mechanism: helium_nitrogen
mesh: {lower: [0, 0], upper: [178 mm, 44.5 mm], cells: [32, 8], refine: {levels: 3, tolerance: 0.03}}
order: 2
physics: {viscous: false}
initial:
  - {T: 285.3, p: 1 atm, X: N2}
  - {where: x < 25 mm, T: 325.4, p: 159.06 kPa, velocity: [114.9, 0]}
  - {where: (x - 60 mm)^2 + y^2 < (25 mm)^2, T: 295, Y: {HE: 0.72, N2: 0.28}}
boundaries: {xmin: characteristic, xmax: characteristic, ymin: slip-wall, ymax: slip-wall}
time: {end: 275 us}
output: {every: 55 us, fields: [schlieren, X_HE]}
