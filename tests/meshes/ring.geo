// A quarter ring of unstructured, curved quadrilaterals.
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
Disk(2) = {0, 0, 0, 0.4};
Rectangle(3) = {0, 0, 0, 1, 1};
BooleanDifference(4) = {Surface{1}; Delete;}{Surface{2}; Delete;};
BooleanIntersection(5) = {Surface{4}; Delete;}{Surface{3}; Delete;};
Physical Curve("outer edge") = {Boundary{Surface{5};}};
Physical Surface("gas") = {5};
Mesh.MeshSizeMin = 0.25;
Mesh.MeshSizeMax = 0.25;
DefineConstant[quadrilaterals = 1];
Mesh.RecombineAll = quadrilaterals;
