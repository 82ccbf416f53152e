# Hydrogen oxidation, 10 species. The coefficients are those of version 1b (LLNL, UCRL-WEB-208393) of
# M. Ó Conaire, H. J. Curran, J. M. Simmie, W. J. Pitz and C. K. Westbrook, "A comprehensive modeling
# study of hydrogen oxidation", Int. J. Chem. Kinet. 36, 603-622, 2004.
#
# The authors give reverse rates for 19 of their 21 reactions, so those stand here as pairs of
# irreversible reactions.

units: {length: cm, quantity: mol, activation-energy: cal/mol}

phases:
- name: h2_oconaire
  thermo: ideal-gas
  kinetics: gas
  transport: mixture-averaged
  species: [H2, O2, H2O, H, O, OH, HO2, H2O2, N2, AR]

species:
- name: H2
  composition: {H: 2}
  thermo:
    model: NASA7
    temperature-ranges: [300, 1000, 5000]
    data:
    - [3.298124, 8.249442e-4, -8.143015e-7, -9.475434e-11, 4.134872e-13, -1012.521, -3.294094]
    - [2.991423, 7.000644e-4, -5.633829e-8, -9.231578e-12, 1.582752e-15, -835.034, -1.35511]
  transport: {model: gas, geometry: linear, well-depth: 38, diameter: 2.92, polarizability: 0.79, rotational-relaxation: 280}
- name: O2
  composition: {O: 2}
  thermo:
    model: NASA7
    temperature-ranges: [300, 1000, 5000]
    data:
    - [3.212936, 1.127486e-3, -5.75615e-7, 1.313877e-9, -8.768554e-13, -1005.249, 6.034738]
    - [3.697578, 6.135197e-4, -1.258842e-7, 1.775281e-11, -1.136435e-15, -1233.93, 3.189166]
  transport: {model: gas, geometry: linear, well-depth: 107.4, diameter: 3.458, polarizability: 1.6, rotational-relaxation: 3.8}
- name: H2O
  composition: {H: 2, O: 1}
  thermo:
    model: NASA7
    temperature-ranges: [300, 1000, 5000]
    data:
    - [3.386842, 3.474982e-3, -6.354696e-6, 6.968581e-9, -2.506588e-12, -30208.11, 2.590233]
    - [2.672146, 3.056293e-3, -8.73026e-7, 1.200996e-10, -6.391618e-15, -29899.21, 6.862817]
  transport: {model: gas, geometry: nonlinear, well-depth: 572.4, diameter: 2.605, dipole: 1.844, rotational-relaxation: 4}
- name: H
  composition: {H: 1}
  thermo:
    model: NASA7
    temperature-ranges: [300, 5000]
    data:
    - [2.5, 0, 0, 0, 0, 25471.63, -0.4601176]
  transport: {model: gas, geometry: atom, well-depth: 145, diameter: 2.05}
- name: O
  composition: {O: 1}
  thermo:
    model: NASA7
    temperature-ranges: [300, 1000, 5000]
    data:
    - [2.946429, -1.638166e-3, 2.421032e-6, -1.602843e-9, 3.890696e-13, 29147.64, 2.963995]
    - [2.54206, -2.755062e-5, -3.102803e-9, 4.551067e-12, -4.368052e-16, 29230.8, 4.920308]
  transport: {model: gas, geometry: atom, well-depth: 80, diameter: 2.75}
- name: OH
  composition: {H: 1, O: 1}
  thermo:
    model: NASA7
    temperature-ranges: [300, 1710, 5000]
    data:
    - [3.41896226, 3.19255801e-4, -3.08292717e-7, 3.64407494e-10, -1.00195479e-13, 3452.64448, 2.54433372]
    - [2.8537604, 1.02994334e-3, -2.32666477e-7, 1.93750704e-11, -3.15759847e-16, 3699.4972, 5.78756825]
  transport: {model: gas, geometry: linear, well-depth: 80, diameter: 2.75}
- name: HO2
  composition: {H: 1, O: 2}
  thermo:
    model: NASA7
    temperature-ranges: [200, 1000, 3500]
    data:
    - [4.30179801, -4.74912051e-3, 2.11582891e-5, -2.42763894e-8, 9.29225124e-12, 294.80804, 3.71666245]
    - [4.0172109, 2.23982013e-3, -6.3365815e-7, 1.1424637e-10, -1.07908535e-14, 111.856713, 3.78510215]
  transport: {model: gas, geometry: nonlinear, well-depth: 107.4, diameter: 3.458, rotational-relaxation: 1}
- name: H2O2
  composition: {H: 2, O: 2}
  thermo:
    model: NASA7
    temperature-ranges: [300, 1000, 5000]
    data:
    - [3.388754, 6.569226e-3, -1.485013e-7, -4.625806e-9, 2.471515e-12, -17663.15, 6.785363]
    - [4.573167, 4.336136e-3, -1.474689e-6, 2.348904e-10, -1.431654e-14, -18006.96, 0.501137]
  transport: {model: gas, geometry: nonlinear, well-depth: 107.4, diameter: 3.458, rotational-relaxation: 3.8}
- name: N2
  composition: {N: 2}
  thermo:
    model: NASA7
    temperature-ranges: [300, 1000, 5000]
    data:
    - [3.298677, 1.40824e-3, -3.963222e-6, 5.641515e-9, -2.444855e-12, -1020.9, 3.950372]
    - [2.92664, 1.487977e-3, -5.684761e-7, 1.009704e-10, -6.753351e-15, -922.7977, 5.980528]
  transport: {model: gas, geometry: linear, well-depth: 97.53, diameter: 3.621, polarizability: 1.76, rotational-relaxation: 4}
- name: AR
  composition: {Ar: 1}
  thermo:
    model: NASA7
    temperature-ranges: [300, 5000]
    data:
    - [2.5, 0, 0, 0, 0, -745.375, 4.366001]
  transport: {model: gas, geometry: atom, well-depth: 136.5, diameter: 3.33}

reactions:
- equation: H + O2 => O + OH
  rate-constant: {A: 1.915e+14, b: 0, Ea: 16440}
- equation: O + OH => H + O2
  rate-constant: {A: 5.481e+11, b: 0.39, Ea: -293}
- equation: O + H2 => H + OH
  rate-constant: {A: 50800, b: 2.67, Ea: 6292}
- equation: H + OH => O + H2
  rate-constant: {A: 26670, b: 2.65, Ea: 4880}
- equation: OH + H2 => H + H2O
  rate-constant: {A: 2.16e+8, b: 1.51, Ea: 3430}
- equation: H + H2O => OH + H2
  rate-constant: {A: 2.298e+9, b: 1.4, Ea: 18320}
- equation: O + H2O => OH + OH
  rate-constant: {A: 2.97e+6, b: 2.02, Ea: 13400}
- equation: OH + OH => O + H2O
  rate-constant: {A: 146500, b: 2.11, Ea: -2904}
- equation: H2 + M => H + H + M
  type: three-body
  rate-constant: {A: 4.577e+19, b: -1.4, Ea: 104400}
  efficiencies: {H2: 2.5, H2O: 12}
- equation: H + H + M => H2 + M
  type: three-body
  rate-constant: {A: 1.146e+20, b: -1.68, Ea: 820}
  efficiencies: {H2: 2.5, H2O: 12}
- equation: O2 + M => O + O + M
  type: three-body
  rate-constant: {A: 4.515e+17, b: -0.64, Ea: 118900}
  efficiencies: {H2: 2.5, H2O: 12, AR: 0.83}
- equation: O + O + M => O2 + M
  type: three-body
  rate-constant: {A: 6.165e+15, b: -0.5, Ea: 0}
  efficiencies: {H2: 2.5, H2O: 12, AR: 0.83}
- equation: OH + M => O + H + M
  type: three-body
  rate-constant: {A: 9.88e+17, b: -0.74, Ea: 102100}
  efficiencies: {H2: 2.5, H2O: 12, AR: 0.75}
- equation: O + H + M => OH + M
  type: three-body
  rate-constant: {A: 4.714e+18, b: -1, Ea: 0}
  efficiencies: {H2: 2.5, H2O: 12, AR: 0.75}
- equation: H2O + M => H + OH + M
  type: three-body
  rate-constant: {A: 1.912e+23, b: -1.83, Ea: 118500}
  efficiencies: {H2: 0.73, H2O: 12, AR: 0.38}
- equation: H + OH + M => H2O + M
  type: three-body
  rate-constant: {A: 4.5e+22, b: -2, Ea: 0}
  efficiencies: {H2: 0.73, H2O: 12, AR: 0.38}
- equation: H + O2 (+M) <=> HO2 (+M)
  type: falloff
  high-P-rate-constant: {A: 1.475e+12, b: 0.6, Ea: 0}
  low-P-rate-constant: {A: 3.482e+16, b: -0.411, Ea: -1115}
  Troe: {A: 0.5, T3: 1.0e-30, T1: 1.0e+30, T2: 1.0e+100}
  efficiencies: {H2: 1.3, H2O: 14, AR: 0.67}
- equation: HO2 + H => H2 + O2
  rate-constant: {A: 1.66e+13, b: 0, Ea: 823}
- equation: H2 + O2 => HO2 + H
  rate-constant: {A: 3.164e+12, b: 0.35, Ea: 55510}
- equation: HO2 + H => OH + OH
  rate-constant: {A: 7.079e+13, b: 0, Ea: 295}
- equation: OH + OH => HO2 + H
  rate-constant: {A: 2.027e+10, b: 0.72, Ea: 36840}
- equation: HO2 + O => OH + O2
  rate-constant: {A: 3.25e+13, b: 0, Ea: 0}
- equation: OH + O2 => HO2 + O
  rate-constant: {A: 3.252e+12, b: 0.33, Ea: 53280}
- equation: HO2 + OH => H2O + O2
  rate-constant: {A: 2.89e+13, b: 0, Ea: -497}
- equation: H2O + O2 => HO2 + OH
  rate-constant: {A: 5.861e+13, b: 0.24, Ea: 69080}
- equation: H2O2 + O2 => HO2 + HO2
  rate-constant: {A: 4.634e+16, b: -0.35, Ea: 50670}
  duplicate: true
- equation: HO2 + HO2 => H2O2 + O2
  rate-constant: {A: 4.2e+14, b: 0, Ea: 11980}
  duplicate: true
- equation: H2O2 + O2 => HO2 + HO2
  rate-constant: {A: 1.434e+13, b: -0.35, Ea: 37060}
  duplicate: true
- equation: HO2 + HO2 => H2O2 + O2
  rate-constant: {A: 1.3e+11, b: 0, Ea: -1629}
  duplicate: true
- equation: H2O2 (+M) <=> OH + OH (+M)
  type: falloff
  high-P-rate-constant: {A: 2.951e+14, b: 0, Ea: 48430}
  low-P-rate-constant: {A: 1.202e+17, b: 0, Ea: 45500}
  Troe: {A: 0.5, T3: 1.0e-30, T1: 1.0e+30, T2: 1.0e+100}
  efficiencies: {H2: 2.5, H2O: 12, AR: 0.64}
- equation: H2O2 + H => H2O + OH
  rate-constant: {A: 2.41e+13, b: 0, Ea: 3970}
- equation: H2O + OH => H2O2 + H
  rate-constant: {A: 1.269e+8, b: 1.31, Ea: 71410}
- equation: H2O2 + H => H2 + HO2
  rate-constant: {A: 6.025e+13, b: 0, Ea: 7950}
- equation: H2 + HO2 => H2O2 + H
  rate-constant: {A: 1.041e+11, b: 0.7, Ea: 23950}
- equation: H2O2 + O => OH + HO2
  rate-constant: {A: 9.55e+6, b: 2, Ea: 3970}
- equation: OH + HO2 => H2O2 + O
  rate-constant: {A: 8660, b: 2.68, Ea: 18560}
- equation: H2O2 + OH => H2O + HO2
  rate-constant: {A: 1.0e+12, b: 0, Ea: 0}
  duplicate: true
- equation: H2O + HO2 => H2O2 + OH
  rate-constant: {A: 1.838e+10, b: 0.59, Ea: 30890}
  duplicate: true
- equation: H2O2 + OH => H2O + HO2
  rate-constant: {A: 5.8e+14, b: 0, Ea: 9557}
  duplicate: true
- equation: H2O + HO2 => H2O2 + OH
  rate-constant: {A: 1.066e+13, b: 0.59, Ea: 40450}
  duplicate: true
