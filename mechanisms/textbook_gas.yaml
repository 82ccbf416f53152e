# The perfect gas of textbook problems, with γ = 1.4 and the molar mass of nitrogen. Its two species are alike, so that
# one can mark a part of the gas.

phases:
- {name: textbook_gas, thermo: ideal-gas, species: [A, B]}

species:
- name: A
  composition: {N: 2}
  thermo: {model: constant-cp, T0: 300, cp0: 29100.6191635}
- name: B
  composition: {N: 2}
  thermo: {model: constant-cp, T0: 300, cp0: 29100.6191635}
