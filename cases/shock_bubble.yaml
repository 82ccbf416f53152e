# A Mach 1.22 shock in nitrogen meets a cylinder of helium.
# Only the upper half is computed. The shocked state is that of a gas with γ = 1.4.
mechanism: helium_nitrogen
mesh: {lower: [0, 0], upper: [225 mm, 45 mm], cells: [300, 60]}
order: 2
initial:
  - {T: 300, p: 1 atm, X: {N2: 1}}
  - {where: x < 15 mm, T: 342.16, p: 1.5698 atm, velocity: [117.8, 0]}
  - where: x > 15 mm
    X:
      HE: (1 - tanh((sqrt((x - 50 mm)^2 + y^2) - 25 mm)/0.75 mm))/2
      N2: (1 + tanh((sqrt((x - 50 mm)^2 + y^2) - 25 mm)/0.75 mm))/2
boundaries:
  xmin: {type: characteristic}
  xmax: {type: characteristic}
  ymin: {type: slip-wall}
  ymax: {type: slip-wall}
time: {end: 700 us}
output: {every: 100 us}
