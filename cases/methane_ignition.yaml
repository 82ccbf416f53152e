# Methane and air ignite in a closed vessel. The first run builds the solver for GRI-3.0.
mechanism: gri30
mesh: {lower: [0], upper: [1], cells: [1], periodic: [x]}
order: 1
physics: {viscous: false}
initial:
  - {T: 1500, p: 1 atm, X: {CH4: 1, O2: 2, N2: 7.52}}
time: {end: 2 ms, max-step: 1 us}
output: {every: 50 us, snapshots: false, probes: {vessel: [0.5]}}
