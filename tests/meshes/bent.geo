// A unit of area, or of volume, between two equal arcs. Its sides are only named.
Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};
Point(3) = {1, 1, 0};
Point(4) = {0, 1, 0};
Point(5) = {-1, 0.5, 0};
Point(6) = {0, 0.5, 0};
Line(1) = {1, 2};
Circle(2) = {2, 6, 3};
Line(3) = {3, 4};
Circle(4) = {4, 5, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Transfinite Curve{1:4} = 3;
Transfinite Surface{1};
Recombine Surface{1};
DefineConstant[solid = 0];
If (solid)
  made[] = Extrude{0, 0, 1}{Surface{1}; Layers{1}; Recombine;};
  Physical Volume("gas") = {made[1]};
  Physical Surface("south") = {made[2]};
  Physical Surface("east") = {made[3]};
  Physical Surface("north") = {made[4]};
  Physical Surface("west") = {made[5]};
  Physical Surface("floor") = {1};
  Physical Surface("roof") = {made[0]};
Else
  Physical Surface("gas") = {1};
  Physical Curve("south") = {1};
  Physical Curve("east") = {2};
  Physical Curve("north") = {3};
  Physical Curve("west") = {4};
  Physical Curve("rim") = {1:4};
EndIf
