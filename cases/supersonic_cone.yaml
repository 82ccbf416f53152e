# A cone of 20° at Mach 3, on triangles. Its drag gives the pressure on its surface.
mechanism: helium_nitrogen
mesh: {file: cone.msh, geometry: axisymmetric}
order: 2
physics: {viscous: false}
initial:
  - {T: 300, p: 1 bar, X: N2, velocity: [3*353.2, 0]}
boundaries: {inlet: inflow, cone: slip-wall, outlet: outflow}
time: {end: 3 ms}
output: {every: 0.5 ms, fluxes: [cone], fields: [mach]}
