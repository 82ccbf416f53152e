# Helium at 10 atm drives a shock into nitrogen at 1 atm.
mechanism: helium_nitrogen
mesh: {lower: [0], upper: [1], cells: [400]}
order: 2
physics: {viscous: false, reactions: false}
initial:
  - {T: 300, p: 1 atm, X: {N2: 1}}
  - {where: x < 0.4, p: 10 atm, X: {HE: 1}}
boundaries:
  xmin: {type: slip-wall}
  xmax: {type: slip-wall}
time: {end: 300 us}
output: {every: 50 us, probes: {driver: [0.3], driven: [0.55]}}
