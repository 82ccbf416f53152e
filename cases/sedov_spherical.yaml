# Sedov's blast in cold helium, spherical: 10 MJ, given in 0.1 µs.
mechanism: helium_nitrogen
mesh: {lower: [0], upper: [1.1], cells: [220], geometry: spherical}
order: 2
physics: {viscous: false}
initial:
  - {T: 2.5, rho: 1, X: HE}
sources:
  - {where: t < 0.1 us, heat: 1e7/1e-7*exp(-x^2/0.06^2)/(pi^1.5*0.06^3)}
boundaries: {xmax: outflow}
time: {end: 200 us}
output: {every: 50 us}
