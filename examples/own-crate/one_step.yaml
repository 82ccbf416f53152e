# A model fuel that turns into its product in one exothermic step.
units: {activation-energy: K}
phases:
- {name: one_step, thermo: ideal-gas, kinetics: gas, species: all}
species:
- {name: FUEL, composition: {N: 2}, thermo: {model: constant-cp, T0: 300, h0: 4.0e+7, cp0: 29100}}
- {name: PRODUCT, composition: {N: 2}, thermo: {model: constant-cp, T0: 300, h0: 0, cp0: 29100}}
reactions:
- {equation: FUEL => PRODUCT, rate-constant: {A: 1.0e+8, b: 0, Ea: 12000}}
