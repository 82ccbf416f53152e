# Invented coefficients. small.inp and small.xml hold the same mechanism.
units: {length: cm, quantity: mol, activation-energy: cal/mol}
phases:
- name: gas
  thermo: ideal-gas
  elements: [H, Ar]
  species: [H2, H, AR]
  kinetics: gas
  transport: mixture-averaged
species:
- name: H2
  composition: {H: 2}
  thermo:
    model: NASA7
    temperature-ranges: [300, 1000, 3000]
    data:
    - [3.5, 0, 0, 0, 0, -1040, -4.2]
    - [3.0, 5.0e-4, 0, 0, 0, -790, -1.246]
  transport: {model: gas, geometry: linear, well-depth: 38, diameter: 2.9, polarizability: 0.8, rotational-relaxation: 280}
- name: H
  composition: {H: 1}
  thermo:
    model: NASA7
    temperature-ranges: [300, 3000]
    data:
    - [2.5, 0, 0, 0, 0, 25470, -0.45]
  transport: {model: gas, geometry: atom, well-depth: 145, diameter: 2.0}
- name: AR
  composition: {Ar: 1}
  thermo:
    model: NASA7
    temperature-ranges: [300, 3000]
    data:
    - [2.5, 0, 0, 0, 0, -745, 4.4]
  transport: {model: gas, geometry: atom, well-depth: 136, diameter: 3.3}
reactions:
- equation: 2 H (+M) <=> H2 (+M)
  type: falloff
  low-P-rate-constant: {A: 1.0e+18, b: -1, Ea: 0}
  high-P-rate-constant: {A: 2.0e+13, b: 0.5, Ea: 100}
  Troe: {A: 0.5, T3: 200, T1: 1.0e+100}
  efficiencies: {H2: 2.5}
- equation: H2 + AR => 2 H + AR
  rate-constant: {A: 4.0e+14, b: 0, Ea: 96000}
