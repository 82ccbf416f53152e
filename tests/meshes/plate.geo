// Two unit squares, with a named curve between them.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Rectangle(2) = {1, 0, 0, 1, 1};
BooleanFragments{Surface{1, 2}; Delete;}{}
Transfinite Curve{:} = 3;
Transfinite Surface{:};
Recombine Surface{:};
Physical Surface("gas") = {1, 2};
Physical Curve("edge") = {CombinedBoundary{Surface{1, 2};}};
Physical Curve("plate") = {Curve In BoundingBox{0.9, -1, -1, 1.1, 2, 1}};
