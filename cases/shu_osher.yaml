# A shock at Mach 3 runs into ripples of density, and leaves a train of short waves (Shu and Osher, 1989).
# The units of the classical problem are 1 m, 1 kg/m³ and 1 MPa.
mechanism: textbook_gas
mesh: {lower: [-5], upper: [5], cells: [200]}
order: 2
physics: {viscous: false}
initial:
  - {rho: 1, p: 1 MPa, X: A}
  - {shock: {origin: [-4], direction: [-1], mach: 3}}
  - {where: x > -4, rho: 1 + 0.2*sin(5*x), p: 1 MPa}
boundaries: {xmin: inflow, xmax: slip-wall}
time: {end: 1.8 ms}
