// An eighth of a ball, in curved hexahedra that come from subdividing tetrahedra.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1, 0, Pi / 2, Pi / 2};
Physical Surface("outer edge") = {Boundary{Volume{1};}};
Physical Volume("gas") = {1};
Mesh.MeshSizeMin = 1;
Mesh.MeshSizeMax = 1;
Mesh.MinimumCirclePoints = 3;
DefineConstant[subdivision = 2];
Mesh.SubdivisionAlgorithm = subdivision;
