// A cone of 20°, with its tip at the origin. To remake the mesh:
//   gmsh -2 cone.geo
h = 0.11;
Point(1) = {-0.08, 0, 0, h};
Point(2) = {0, 0, 0, h};
Point(3) = {1, Tan(Pi/9), 0, h};
Point(4) = {1, 0.68, 0, h};
Point(5) = {-0.08, 0.08, 0, h};
For i In {1:5}
  Line(i) = {i, i%5 + 1};
EndFor
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};

Physical Curve("cone") = {2};
Physical Curve("outlet") = {3};
Physical Curve("inlet") = {4, 5};
Physical Surface("gas") = {1};
