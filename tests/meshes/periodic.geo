// The unit square, periodic both ways, in unstructured quadrilaterals.
Point(1) = {0, 0, 0, 0.25};
Point(2) = {1, 0, 0, 0.25};
Point(3) = {1, 1, 0, 0.25};
Point(4) = {0, 1, 0, 0.25};
Point(5) = {0.3, 0.6, 0, 0.15};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {4, 3};
Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4};
Plane Surface(1) = {1};
Point{5} In Surface{1};
Periodic Curve{2} = {4} Translate{1, 0, 0};
Periodic Curve{3} = {1} Translate{0, 1, 0};
Physical Curve("sides") = {1:4};
Physical Surface("gas") = {1};
DefineConstant[quadrilaterals = 1];
Mesh.RecombineAll = quadrilaterals;
