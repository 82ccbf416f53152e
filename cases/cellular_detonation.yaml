# A detonation in a channel breaks into cells, which its peak pressure traces like a soot foil.
mechanism: h2_oconaire
mesh: {lower: [0, 0], upper: [24 cm, 3 cm], cells: [720, 36]}
order: 2
physics: {viscous: false}
initial:
  - {T: 298, p: 6.67 kPa, X: {H2: 2, O2: 1, AR: 7}}
  # A wavy edge on the driver seeds the transverse waves.
  - {where: x < 14 mm + 4 mm*cos(2*pi*y/3 cm), T: 3500, p: 450 kPa, equilibrate: TP}
boundaries:
  xmin: {type: slip-wall}
  xmax: {type: slip-wall}
  ymin: {type: slip-wall}
  ymax: {type: slip-wall}
time: {end: 135 us}
output: {every: 15 us, front: {T: 1000}}
