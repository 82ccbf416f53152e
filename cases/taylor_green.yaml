# The Taylor-Green vortex in nitrogen, at Mach 0.1 and a Reynolds number of 400.
# The length is 0.178 mm and the speed 35.3 m/s, so one turnover takes 5.04 µs. By symmetry,
# an eighth of the periodic box with slip walls is enough.
mechanism: helium_nitrogen
mesh:
  lower: [0, 0, 0]
  upper: [pi*0.178 mm, pi*0.178 mm, pi*0.178 mm]
  cells: [12, 12, 12]
order: 3
initial:
  - T: 300
    p: 1 atm + 88.63*(cos(2*x/0.178 mm) + cos(2*y/0.178 mm))*(cos(2*z/0.178 mm) + 2)
    velocity:
      - 35.3*sin(x/0.178 mm)*cos(y/0.178 mm)*cos(z/0.178 mm)
      - -35.3*cos(x/0.178 mm)*sin(y/0.178 mm)*cos(z/0.178 mm)
      - 0
    X: {N2: 1}
boundaries:
  xmin: {type: slip-wall}
  xmax: {type: slip-wall}
  ymin: {type: slip-wall}
  ymax: {type: slip-wall}
  zmin: {type: slip-wall}
  zmax: {type: slip-wall}
time: {end: 60 us, scheme: ssp-rk3}
output: {every: 10 us}
