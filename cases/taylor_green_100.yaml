# The Taylor-Green vortex at a Reynolds number of 100, with sound slowed to Mach 0.1; an eighth of the box.
mechanism: helium_nitrogen
mesh: {lower: [0, 0, 0], upper: [pi*1 mm, pi*1 mm, pi*1 mm], cells: [6, 6, 6]}
order: 3
physics: {acoustic-scaling: 22}
initial:
  - T: 300
    p: 1 atm + 0.1797*(cos(2*x/1 mm) + cos(2*y/1 mm))*(cos(2*z/1 mm) + 2)
    velocity:
      - 1.5894*sin(x/1 mm)*cos(y/1 mm)*cos(z/1 mm)
      - -1.5894*cos(x/1 mm)*sin(y/1 mm)*cos(z/1 mm)
      - 0
    X: N2
boundaries: {xmin: slip-wall, xmax: slip-wall, ymin: slip-wall, ymax: slip-wall, zmin: slip-wall, zmax: slip-wall}
time: {end: 4 ms, scheme: ssp-rk3}
output: {every: 1 ms, fields: [velocity, vorticity]}
