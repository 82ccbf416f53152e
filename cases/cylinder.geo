// Schäfer and Turek's cylinder in a channel, in units of its diameter. To remake the mesh:
//   gmsh -2 cylinder.geo
Point(1) = {0, 0, 0, 1.6};
Point(2) = {22, 0, 0, 4};
Point(3) = {22, 4.1, 0, 4};
Point(4) = {0, 4.1, 0, 1.6};
Point(5) = {2, 2, 0};
For i In {1:4}
  Point(5 + i) = {2 + 0.5*Cos(i*Pi/2), 2 + 0.5*Sin(i*Pi/2), 0, 0.45};
  Line(i) = {i, i%4 + 1};
EndFor
For i In {1:4}
  Circle(4 + i) = {5 + i, 5, 6 + i%4};
EndFor
Curve Loop(1) = {1:4};
Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2};

Physical Curve("walls") = {1, 3};
Physical Curve("outlet") = {2};
Physical Curve("inlet") = {4};
Physical Curve("cylinder") = {5:8};
Physical Surface("gas") = {1};
Mesh.ElementOrder = 3;
