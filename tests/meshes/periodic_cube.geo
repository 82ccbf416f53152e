// The unit cube, periodic all ways. A Gmsh without ANN writes the translations but no pairs of nodes.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Transfinite Curve{:} = 4;
Transfinite Surface{:};
DefineConstant[hexahedra = 1];
If (hexahedra)
  Recombine Surface{:};
  Transfinite Volume{1};
Else
  Transfinite Curve{:} = 2;
EndIf
Periodic Surface{2} = {1} Translate{1, 0, 0};
Periodic Surface{4} = {3} Translate{0, 1, 0};
Periodic Surface{6} = {5} Translate{0, 0, 1};
Physical Volume("gas") = {1};
