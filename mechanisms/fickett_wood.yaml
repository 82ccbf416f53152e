# The classical model of a detonation (Fickett and Wood, 1966): A turns into B in one Arrhenius step, with γ = 1.2 and a
# heat release of 50 R T0. Here T0 is 300 K, so the unit of speed, √(R T0/W), is 298.394 m/s.
# Each rate constant makes the half-reaction length of its steady wave 1 mm.
#   cellular:  E = 10 R T0, for an overdrive of 1.1
#   pulsating: E = 50 R T0, for an overdrive of 1.6

units: {activation-energy: K}

phases:
- {name: cellular, thermo: ideal-gas, species: [A, B], kinetics: gas, reactions: [cellular-step]}
- {name: pulsating, thermo: ideal-gas, species: [A, B], kinetics: gas, reactions: [pulsating-step]}

species:
- name: A
  composition: {N: 2}
  thermo: {model: constant-cp, T0: 300, h0: 124716939.272, cp0: 49886.7757089}
- name: B
  composition: {N: 2}
  thermo: {model: constant-cp, T0: 300, h0: 0, cp0: 49886.7757089}

cellular-step:
- {equation: A => B, rate-constant: {A: 1.000482e+06, b: 0, Ea: 3000}}

pulsating-step:
- {equation: A => B, rate-constant: {A: 6.897706e+07, b: 0, Ea: 15000}}
