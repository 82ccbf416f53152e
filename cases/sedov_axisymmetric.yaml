# Sedov's blast in cold helium, axisymmetric: 10 MJ, given in 0.1 µs.
mechanism: helium_nitrogen
mesh: {lower: [0, 0], upper: [1.1, 1.1], cells: [16, 16], refine: 2, geometry: axisymmetric}
order: 2
physics: {viscous: false}
initial:
  - {T: 2.5, rho: 1, X: HE}
sources:
  - {where: t < 0.1 us, heat: 1e7/1e-7*exp(-(x^2 + y^2)/0.06^2)/(pi^1.5*0.06^3)}
boundaries: {xmin: slip-wall, xmax: outflow, ymax: outflow}
time: {end: 200 us}
output: {every: 50 us}
