# A shock reflects from a wall and ignites hydrogen and oxygen in argon.
# The states are those of MFC's example, after Martínez Ferrer et al. (2014).
mechanism: h2_oconaire
mesh: {lower: [0], upper: [12 cm], cells: [400]}
order: 2
physics: {viscous: false}
initial:
  - {rho: 0.072, p: 7173, X: {H2: 2, O2: 1, AR: 7}}
  - {where: x > 6 cm, rho: 0.18075, p: 35594, velocity: [-487.34]}
boundaries:
  xmin: {type: slip-wall}
  xmax: {type: outflow}
time: {end: 230 us}
output: {every: 23 us, probes: {wall: [0]}}
