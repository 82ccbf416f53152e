# Every rate form and every thermodynamic form, with invented coefficients.
units: {length: cm, quantity: mol, activation-energy: kcal/mol, energy: kJ}

phases:
- name: all_forms
  thermo: ideal-gas
  kinetics: gas
  transport: mixture-averaged
  species: all

species:
- name: H2
  composition: {H: 2}
  thermo:
    model: NASA7
    temperature-ranges: [250, 1200, 3200]
    reference-pressure: 1 bar
    data:
    - [3.4, 3.0e-4, 0, 0, 0, -1030, -3.7]
    - [3.16, 5.0e-4, 0, 0, 0, -886, -2.238]
  transport: {model: gas, geometry: linear, well-depth: 38, diameter: 2.9, polarizability: 0.8, rotational-relaxation: 280}
- name: O2
  composition: {O: 2}
  thermo:
    model: NASA9
    reference-pressure: 1 bar
    temperature-ranges: [200, 700, 2000, 4000]
    data:
    - [-3.0e+4, 400, 1.5, 3.0e-3, 0, 0, 0, -3200, 16]
    - [2.0e+4, -300, 4.2, 2.0e-4, 1.0e-8, 0, 0, 300, 0.3]
    - [0, 0, 4.1, 2.0e-4, 0, 0, 0, -1500, 1.1]
  transport: {model: gas, geometry: linear, well-depth: 107, diameter: 3.5, polarizability: 1.6, rotational-relaxation: 4}
- name: H2O
  composition: {H: 2, O: 1}
  thermo:
    model: Shomate
    reference-pressure: 1 bar
    temperature-ranges: [280, 1700, 5000]
    data:
    - [30, 7, 7, -2.5, 0.08, -251, 223]
    - [42, 8.6, -1.5, 0.1, -11, -272, 220]
  transport: {model: gas, geometry: nonlinear, well-depth: 570, diameter: 2.6, dipole: 1.8, rotational-relaxation: 4}
- name: H
  composition: {H: 1}
  thermo: {model: constant-cp, reference-pressure: 1 bar, T-min: 200, T-max: 5000, T0: 298.15, h0: 218, s0: 115 J/mol/K, cp0: 20.8 J/mol/K}
  transport: {model: gas, geometry: atom, well-depth: 145, diameter: 2.05}
- name: O
  composition: {O: 1}
  thermo: {model: constant-cp, reference-pressure: 1 bar, T-min: 200, T-max: 5000, T0: 298.15, h0: 249, s0: 161 J/mol/K, cp0: 21.5 J/mol/K}
  transport: {model: gas, geometry: atom, well-depth: 80, diameter: 2.75}
- name: OH
  composition: {O: 1, H: 1}
  thermo: {model: constant-cp, reference-pressure: 1 bar, T-min: 200, T-max: 5000, T0: 298.15, h0: 39, s0: 184 J/mol/K, cp0: 31 J/mol/K}
  transport: {model: gas, geometry: linear, well-depth: 80, diameter: 2.75}
- name: HO2
  composition: {O: 2, H: 1}
  thermo: {model: constant-cp, reference-pressure: 1 bar, T-min: 200, T-max: 5000, T0: 298.15, h0: 12, s0: 229 J/mol/K, cp0: 44 J/mol/K}
  transport: {model: gas, geometry: nonlinear, well-depth: 107, diameter: 3.46}
- name: Ar
  composition: {Ar: 1}
  thermo: {model: constant-cp, reference-pressure: 1 bar, T-min: 200, T-max: 5000, T0: 298.15, h0: 0, s0: 155 J/mol/K, cp0: 20.8 J/mol/K}
  transport: {model: gas, geometry: atom, well-depth: 136, diameter: 3.33}
- name: NO
  composition: {N: 1, O: 1}
  thermo: {model: constant-cp, reference-pressure: 1 bar, T-min: 200, T-max: 5000, T0: 298.15, h0: 91, s0: 211 J/mol/K, cp0: 33 J/mol/K}
  transport: {model: gas, geometry: linear, well-depth: 97, diameter: 3.62}
- name: N2
  composition: {N: 2}
  thermo: {model: constant-cp, reference-pressure: 1 bar, T-min: 200, T-max: 5000, T0: 298.15, h0: 0, s0: 192 J/mol/K, cp0: 31 J/mol/K}
  transport: {model: gas, geometry: linear, well-depth: 97, diameter: 3.62}
- name: "t*/\"-1,x"
  composition: {O: 2}
  thermo: {model: constant-cp, reference-pressure: 1 bar, T-min: 200, T-max: 5000, T0: 298.15, h0: 94, s0: 200 J/mol/K, cp0: 33 J/mol/K}
  transport: {model: gas, geometry: linear, well-depth: 107, diameter: 3.46}

reactions:
- equation: H + O2 <=> O + OH
  rate-constant: {A: 1.0e+14, b: 0, Ea: 15}
- equation: O + H2 <=> H + OH
  rate-constant: {A: 4.0e+4, b: 2.7, Ea: 3100 K}
  duplicate: true
- equation: O + H2 <=> H + OH
  rate-constant: {A: -2.0e+3, b: 2.5, Ea: 30 kJ/mol}
  duplicate: true
  negative-A: true
- equation: 2 O + M <=> O2 + M
  type: three-body
  rate-constant: {A: 1.0e+17, b: -1, Ea: 0}
  efficiencies: {H2O: 12, Ar: 0}
  default-efficiency: 0.6
- equation: 2 H + Ar <=> H2 + Ar
  rate-constant: {A: 7.0e+17, b: -1, Ea: 0}
- equation: H + O (+M) <=> OH (+M)
  type: falloff
  low-P-rate-constant: {A: 2.0e+18, b: -1.0, Ea: 0.2}
  high-P-rate-constant: {A: 3.0e+12, b: 0.3, Ea: 0.5}
- equation: H + O2 (+M) <=> HO2 (+M)
  type: falloff
  low-P-rate-constant: {A: 2.0e+18, b: -1.0, Ea: 0.2}
  high-P-rate-constant: {A: 3.0e+12, b: 0.3, Ea: 0.5}
  Troe: {A: 0.6, T3: 150, T1: 2500, T2: 7000}
  efficiencies: {H2: 2.5}
- equation: H + OH (+N2) <=> H2O (+N2)
  type: falloff
  low-P-rate-constant: {A: 2.0e+18, b: -1.0, Ea: 0.2}
  high-P-rate-constant: {A: 3.0e+12, b: 0.3, Ea: 0.5}
  Troe: {A: 0.5, T3: 1.0e-30, T1: 1.0e+100}
- equation: O + OH (+M) <=> HO2 (+M)
  type: falloff
  low-P-rate-constant: {A: 2.0e+18, b: -1.0, Ea: 0.2}
  high-P-rate-constant: {A: 3.0e+12, b: 0.3, Ea: 0.5}
  SRI: {A: 0.5, B: 800, C: 1000, D: 1.1, E: 0.05}
- equation: O + H2 (+M) <=> H2O (+M)
  type: falloff
  low-P-rate-constant: {A: 2.0e+18, b: -1.0, Ea: 0.2}
  high-P-rate-constant: {A: 3.0e+12, b: 0.3, Ea: 0.5}
  Tsang: {A: 0.9, B: -1.0e-4}
- equation: H + HO2 (+M) <=> 2 OH (+M)
  type: chemically-activated
  low-P-rate-constant: {A: 3.0e+12, b: 0.3, Ea: 0.5}
  high-P-rate-constant: {A: 5.0e+6, b: 0.5, Ea: 0}
  Troe: {A: 0.7, T3: 200, T1: 1800}
- equation: OH + HO2 <=> H2O + O2
  type: pressure-dependent-Arrhenius
  rate-constants:
  - {P: 0.1 atm, A: 2.0e+13, b: 0, Ea: 1}
  - {P: 1 atm, A: 4.0e+13, b: 0, Ea: 1}
  - {P: 1 atm, A: -1.0e+13, b: 0, Ea: 2}
  - {P: 20 atm, A: 1.0e+11, b: 0.8, Ea: 0}
- equation: O + HO2 <=> OH + O2
  type: Chebyshev
  temperature-range: [290, 3000]
  pressure-range: [0.01 atm, 100 atm]
  data:
  - [11.0, 0.4, -0.05]
  - [0.9, 0.2, 0.01]
  - [-0.1, 0.03, 0.02]
- equation: OH + H2 <=> H + H2O
  type: Blowers-Masel
  rate-constant: {A: 2.0e+8, b: 1.5, Ea0: 9, w: 240}
- equation: 2 NO <=> N2 + O2
  type: linear-Burke
  colliders:
  - name: M
    type: pressure-dependent-Arrhenius
    rate-constants:
    - {P: 0.1 atm, A: 1.0e+10, b: 0, Ea: 20}
    - {P: 50 atm, A: 8.0e+11, b: 0, Ea: 22}
  - name: Ar
    efficiency: {A: 0.5, b: 0.05, Ea: 0}
  - name: H2O
    efficiency: {A: 9, b: 0, Ea: -0.1}
    type: pressure-dependent-Arrhenius
    rate-constants:
    - {P: 0.1 atm, A: 5.0e+10, b: 0, Ea: 20}
    - {P: 50 atm, A: 9.0e+11, b: 0, Ea: 21}
- equation: H2 + 0.5 O2 <=> H2O
  rate-constant: {A: 1.0e+9, b: 0, Ea: 20}
- equation: 2 NO + 2 H2 => N2 + 2 H2O
  rate-constant: {A: 1.0e+9, b: 0, Ea: 12}
  orders: {NO: 1.3, H2: -0.25, OH: 0.5}
  negative-orders: true
  nonreactant-orders: true
- equation: t*/"-1,x => O2
  rate-constant: {A: 3.0e+3 1/s, b: 1, Ea: 0}
