# A cone of 20° at Mach 3, on triangles.
mechanism: helium_nitrogen
mesh: {file: cone.msh, geometry: axisymmetric, refine: 2}
order: 2
physics: {viscous: false}
initial:
  - {T: 300, p: 1 bar, X: N2, velocity: [3*353.2, 0]}
boundaries: {inlet: inflow, cone: slip-wall, outlet: outflow}
time: {end: 1.5 ms}
output: {every: 0.5 ms, fluxes: [cone], fields: [mach]}
