# A detonation in hydrogen, oxygen and argon settles at its Chapman-Jouguet speed of 1617 m/s.
mechanism: h2_oconaire
mesh: {lower: [0], upper: [1.2], cells: [2400]}
order: 2
physics: {viscous: false}
initial:
  - {T: 298, p: 6.67 kPa, X: {H2: 2, O2: 1, AR: 7}}
  # A long, mild driver: the expansion behind a short one holds the wave below its speed for metres.
  - {where: x < 10 cm, T: 3500, p: 300 kPa, equilibrate: TP}
boundaries:
  xmin: {type: slip-wall}
  xmax: {type: slip-wall}
time: {end: 650 us}
output: {every: 50 us, front: {T: 1000}, probes: {gauge: [1.0]}}
