# Hot hydrogen in cold oxygen, carried once round a periodic tube (17 million steps).
# As Johnson and Kercher give it, after Lv and Ihme.
mechanism: h2_oconaire
mesh: {lower: [-25], upper: [25], cells: [100], periodic: [x]}
order: 2
physics: {viscous: false, reactions: false, thermodynamics: total-energy, stabilization: none}
initial:
  - T: 1200 - 900*tanh(abs(x) - 10)
    p: 1 bar
    velocity: [1]
    Y: {H2: (1 - tanh(abs(x) - 10))/2, O2: (1 + tanh(abs(x) - 10))/2}
time: {end: 50 s, cfl: 0.1}
