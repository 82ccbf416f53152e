# Small ripples on a detonation grow into cells, which its peak pressure traces like a soot foil.
# The finest cells give 12 nodes in the induction length. The ripples favour no size of cell.
mechanism: h2_oconaire
mesh: {lower: [0, 0], upper: [42 cm, 6 cm], cells: [70, 10], refine: {levels: 4, tolerance: 0.05, near-front: 8 mm}}
order: 2
physics: {viscous: false}
initial:
  - {T: 298, p: 6.67 kPa, X: {H2: 2, O2: 1, AR: 7}}
  - detonation: {distance: 4 cm - x + 0.15 mm*(sin(y/9 mm) + sin(y/5 mm) + sin(y/3 mm) + sin(y/2 mm))}
boundaries: {xmin: characteristic, xmax: slip-wall, ymin: slip-wall, ymax: slip-wall}
time: {end: 228 us}
output: {every: 19 us, front: {T: 1000}}
