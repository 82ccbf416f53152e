# The fictitious pair of Johnson and Kercher's interface tests. Their internal energy, in J/kmol, is
# u = a1 T + a2 T^2 + a3 T^3, so the NASA7 coefficients are (1 + a1/R, 2 a2/R, 3 a3/R), with
#   S1: W = 20, a = (2.08e4, 83.1, -2.77e-2)
#   S2: W = 70, a = (3.33e4, 83.1, -2.22e-2)

phases:
- name: two_species
  thermo: ideal-gas
  elements: [Aa, Bb]
  species: [S1, S2]

elements:
- {symbol: Aa, atomic-weight: 20}
- {symbol: Bb, atomic-weight: 70}

species:
- name: S1
  composition: {Aa: 1}
  thermo:
    model: NASA7
    temperature-ranges: [100, 1500]
    data:
    - [3.5016649848887016, 0.019989265408101066, -9.994632704050533e-06, 0, 0, 0, 0]
- name: S2
  composition: {Bb: 1}
  thermo:
    model: NASA7
    temperature-ranges: [100, 1500]
    data:
    - [5.0050694229227775, 0.019989265408101066, -8.010138845845555e-06, 0, 0, 0, 0]
