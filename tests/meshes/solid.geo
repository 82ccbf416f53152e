// A block: hexahedra and prisms, or with `capped` prisms under tetrahedra. `pyramids` puts tetrahedra on both.
DefineConstant[capped = 0, pyramids = 0];
Point(1) = {0, 0, 0, 2};
Point(2) = {1, 0, 0, 2};
Point(3) = {1, 1, 0, 2};
Point(4) = {0, 1, 0, 2};
Point(5) = {2, 0, 0, 2};
For i In {1:4}
  Line(i) = {i, i%4 + 1};
EndFor
Line(5) = {2, 5};
Line(6) = {5, 3};
Transfinite Curve{1:6} = 2;
Curve Loop(1) = {1:4};
Curve Loop(2) = {5, 6, -2};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
If (!capped || pyramids)
  Recombine Surface{1};
EndIf
top[] = Extrude {0, 0, 1} {Surface{1, 2}; Layers{1}; Recombine;};
If (capped || pyramids)
  Extrude {0, 0, 1} {Surface{top[0]};}
EndIf
Physical Surface("outer edge") = {CombinedBoundary{Volume{:};}};
Physical Volume("gas") = {Volume{:}};
