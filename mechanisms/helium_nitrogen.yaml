# Helium and nitrogen, inert, for shock tubes. The coefficients are those of Sandia's CHEMKIN
# thermodynamic and transport databases, by R. J. Kee and co-workers.

phases:
- name: helium_nitrogen
  thermo: ideal-gas
  transport: mixture-averaged
  species: [HE, N2]

species:
- name: HE
  composition: {He: 1}
  thermo:
    model: NASA7
    temperature-ranges: [300, 5000]
    data:
    - [2.5, 0, 0, 0, 0, -745.375, 0.9153488]
  transport: {model: gas, geometry: atom, well-depth: 10.2, diameter: 2.576}
- name: N2
  composition: {N: 2}
  thermo:
    model: NASA7
    temperature-ranges: [300, 1000, 5000]
    data:
    - [3.298677, 1.40824e-3, -3.963222e-6, 5.641515e-9, -2.444855e-12, -1020.9, 3.950372]
    - [2.92664, 1.487977e-3, -5.684761e-7, 1.009704e-10, -6.753351e-15, -922.7977, 5.980528]
  transport: {model: gas, geometry: linear, well-depth: 97.53, diameter: 3.621, polarizability: 1.76, rotational-relaxation: 4}
