<?xml version="1.0"?>
<!-- The mechanism of small.yaml. -->
<ctml>
<phase dim="3" id="gas">
<elementArray datasrc="elements.xml">H Ar</elementArray>
<speciesArray datasrc="#species_data">H2 H AR</speciesArray>
<reactionArray datasrc="#reaction_data"/>
<thermo model="IdealGas"/>
<kinetics model="GasKinetics"/>
<transport model="Mix"/>
</phase>
<speciesData id="species_data">
<species name="H2">
<atomArray>H:2</atomArray>
<thermo>
<NASA Tmin="300" Tmax="1000"><floatArray name="coeffs" size="7">3.5, 0, 0, 0, 0, -1040, -4.2</floatArray></NASA>
<NASA Tmin="1000" Tmax="3000"><floatArray name="coeffs" size="7">3, 0.0005, 0, 0, 0, -790, -1.246</floatArray></NASA>
</thermo>
<transport model="gas_transport">
<string title="geometry">linear</string>
<LJ_welldepth units="K">38</LJ_welldepth>
<LJ_diameter units="A">2.9</LJ_diameter>
<polarizability units="A3">0.8</polarizability>
<rotRelax>280</rotRelax>
</transport>
</species>
<species name="H">
<atomArray>H:1</atomArray>
<thermo>
<NASA Tmin="300" Tmax="3000"><floatArray name="coeffs" size="7">2.5, 0, 0, 0, 0, 25470, -0.45</floatArray></NASA>
</thermo>
<transport model="gas_transport">
<string title="geometry">atom</string>
<LJ_welldepth units="K">145</LJ_welldepth>
<LJ_diameter units="A">2.0</LJ_diameter>
<polarizability units="A3">0</polarizability>
<rotRelax>0</rotRelax>
</transport>
</species>
<species name="AR">
<atomArray>Ar:1</atomArray>
<thermo>
<NASA Tmin="300" Tmax="3000"><floatArray name="coeffs" size="7">2.5, 0, 0, 0, 0, -745, 4.4</floatArray></NASA>
</thermo>
<transport model="gas_transport">
<string title="geometry">atom</string>
<LJ_welldepth units="K">136</LJ_welldepth>
<LJ_diameter units="A">3.3</LJ_diameter>
<polarizability units="A3">0</polarizability>
<rotRelax>0</rotRelax>
</transport>
</species>
</speciesData>
<reactionData id="reaction_data">
<reaction reversible="yes" type="falloff" id="1">
<equation>2 H (+ M) [=] H2 (+ M)</equation>
<rateCoeff>
<Arrhenius><A>2.0E+10</A><b>0.5</b><E units="cal/mol">100</E></Arrhenius>
<Arrhenius name="k0"><A>1.0E+12</A><b>-1</b><E units="cal/mol">0</E></Arrhenius>
<efficiencies default="1.0">H2:2.5</efficiencies>
<falloff type="Troe">0.5 200 1e+100</falloff>
</rateCoeff>
<reactants>H:2</reactants>
<products>H2:1</products>
</reaction>
<reaction reversible="no" id="2">
<equation>H2 + AR =] 2 H + AR</equation>
<rateCoeff><Arrhenius><A>4.0E+11</A><b>0</b><E units="cal/mol">96000</E></Arrhenius></rateCoeff>
<reactants>H2:1 AR:1</reactants>
<products>H:2 AR:1</products>
</reaction>
</reactionData>
</ctml>
