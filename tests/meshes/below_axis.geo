// A square that reaches below y = 0.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, -0.1, 0, 1, 1};
Physical Curve("outer edge") = {1:4};
Physical Surface("gas") = {1};
Mesh.MeshSizeMin = 2;
