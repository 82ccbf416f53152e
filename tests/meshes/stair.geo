// Three unit squares in an L. Both risers face the same way.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Rectangle(2) = {1, 0, 0, 1, 1};
Rectangle(3) = {0, 1, 0, 1, 1};
BooleanFragments{Surface{1:3}; Delete;}{}
Transfinite Curve{:} = 2;
Transfinite Surface{:};
Recombine Surface{:};
Physical Surface("gas") = {1:3};
Physical Curve("lower riser") = {Curve In BoundingBox{1.9, -0.1, -1, 2.1, 1.1, 1}};
Physical Curve("upper riser") = {Curve In BoundingBox{0.9, 0.9, -1, 1.1, 2.1, 1}};
Physical Curve("back") = {Curve In BoundingBox{-0.1, -0.1, -1, 0.1, 2.1, 1}};
