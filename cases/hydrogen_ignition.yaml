# Hydrogen and air ignite in a closed vessel after 201 µs.
# One periodic cell is a constant-volume reactor, and the probe records every step.
mechanism: h2_oconaire
mesh: {lower: [0], upper: [1], cells: [1], periodic: [x]}
order: 1
physics: {viscous: false}
initial:
  - {T: 1000, p: 1 atm, X: {H2: 2, O2: 1, N2: 3.76}}
time: {end: 1 ms, max-step: 0.1 us}
output: {every: 20 us, snapshots: false, probes: {vessel: [0.5]}}
