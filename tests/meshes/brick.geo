// A brick of 2 by 1 by 1, periodic along x and z.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 2, 1, 1};
Transfinite Curve{:} = 3;
Transfinite Surface{:};
Recombine Surface{:};
Transfinite Volume{1};
Periodic Surface{2} = {1} Translate{2, 0, 0};
Periodic Surface{5} = {6} Translate{0, 0, -1};
Physical Volume("gas") = {1};
Physical Surface("outer edge") = {3, 4};
DefineConstant[named = 1];
If (named)
  Physical Surface("ends") = {1, 2, 5, 6};
EndIf
