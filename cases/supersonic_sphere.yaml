# The bow shock of a sphere at Mach 3, in gas so cold that γ stays near 1.4.
mechanism: helium_nitrogen
mesh: {file: sphere.msh, geometry: axisymmetric, refine: 2}
order: 2
physics: {viscous: false}
initial:
  - {T: 150, p: 0.1 bar, X: N2, velocity: [3*250.6, 0]}
boundaries: {inlet: inflow, sphere: slip-wall, outlet: outflow}
time: {end: 10 ms}
output: {every: 2 ms, fluxes: [sphere], fields: [schlieren]}
