// The gas before a sphere of radius 1 about the origin. To remake the mesh:
//   gmsh -2 sphere.geo
Point(1) = {0, 0, 0};
Point(2) = {-1, 0, 0};
Point(3) = {0, 1, 0};
Point(4) = {0, 2, 0};
Point(5) = {-1.4, 0, 0};
Circle(1) = {2, 1, 3};
Line(2) = {3, 4};
Ellipse(3) = {4, 1, 4, 5};
Line(4) = {5, 2};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 11;
Transfinite Curve{2, 4} = 7;
Transfinite Surface{1};
Recombine Surface{1};

Physical Curve("sphere") = {1};
Physical Curve("outlet") = {2};
Physical Curve("inlet") = {3};
Physical Surface("gas") = {1};
Mesh.ElementOrder = 2;
