// Half of a channel that widens smoothly from 2 mm to 3 mm. To remake the mesh:
//   gmsh -2 flame_channel.geo
h = 0.16e-3;
Point(1) = {0, 0, 0, h};
Point(2) = {5e-3, 0, 0, h};
Point(3) = {5e-3, 1.5e-3, 0, h};
Point(4) = {2.5e-3, 1.5e-3, 0, h};
Point(5) = {2.5e-3, 1e-3, 0, h};
Point(6) = {0, 1e-3, 0, h};
Line(1) = {1, 2};
Line(2) = {2, 3};
Bezier(3) = {3, 4, 5, 6};
Line(4) = {6, 1};
Curve Loop(1) = {1, 2, 3, 4};
Plane Surface(1) = {1};

Physical Curve("axis") = {1};
Physical Curve("outlet") = {2};
Physical Curve("wall") = {3};
Physical Curve("inlet") = {4};
Physical Surface("gas") = {1};

Mesh.RecombineAll = 1;
Mesh.Smoothing = 20;
Mesh.ElementOrder = 2;
