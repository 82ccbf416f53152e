# A detonation in a channel breaks into cells, which its peak pressure traces like a soot foil.
mechanism: h2_oconaire
mesh: {lower: [0, 0], upper: [48 cm, 6 cm], cells: [720, 40]}
order: 2
physics: {viscous: false}
initial:
  - {T: 298, p: 6.67 kPa, X: {H2: 2, O2: 1, AR: 7}}
  # A wavy edge on the driver seeds the transverse waves.
  - {where: x < 20 mm + 10 mm*cos(2*pi*y/6 cm), T: 3500, p: 400 kPa, equilibrate: TP}
boundaries:
  xmin: {type: slip-wall}
  xmax: {type: slip-wall}
  ymin: {type: slip-wall}
  ymax: {type: slip-wall}
time: {end: 270 us}
output: {every: 45 us, front: {T: 1000}}
