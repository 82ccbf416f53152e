# A detonation in a channel breaks into cells, which its peak pressure traces like a soot foil.
# The finest cells give 12 nodes in an induction length. A slab and two spots of hot gas start it, after Johnson and Kercher.
mechanism: h2_oconaire
mesh: {lower: [0, 0], upper: [42 cm, 6 cm], cells: [140, 20], refine: {levels: 3, tolerance: 0.1}}
order: 2
physics: {viscous: false}
initial:
  - {T: 298, p: 6.67 kPa, X: {H2: 2, O2: 1, AR: 7}}
  - where: x < 15 mm or (x - 21 mm)^2 + (y - 15 mm)^2 < (2.5 mm)^2 or (x - 22 mm)^2 + (y - 44 mm)^2 < (2.5 mm)^2
    T: 3500
    p: 550 kPa
    X: {AR: 8, H2O: 2, OH: 0.1}
boundaries: {xmin: slip-wall, xmax: slip-wall, ymin: slip-wall, ymax: slip-wall}
time: {end: 260 us}
output: {every: 20 us, front: {T: 1000}}
