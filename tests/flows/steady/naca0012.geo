// A NACA 0012 aerofoil with a closed trailing edge, in a circle of 20 chords. gmsh -2 makes naca0012.msh of it.
h = 0.03;
n = 60;
For i In {0 : 2 * n - 1}
  x = (1 + Cos(Pi * i / n)) / 2;
  y = 0.6 * (0.2969 * Sqrt(x) - 0.126 * x - 0.3516 * x^2 + 0.2843 * x^3 - 0.1036 * x^4);
  Point(1 + i) = {x, i < n ? y : -y, 0, i == n ? h / 4 : h / 2};
EndFor
Spline(1) = {1 : n + 1};
Spline(2) = {n + 1 : 2 * n, 1};
Point(201) = {0.5, 0, 0};
Point(202) = {20.5, 0, 0};
Point(203) = {-19.5, 0, 0};
Circle(3) = {202, 201, 203};
Circle(4) = {203, 201, 202};
Curve Loop(1) = {3, 4};
Curve Loop(2) = {1, 2};
Plane Surface(1) = {1, 2};
Physical Curve("wall") = {1, 2};
Physical Curve("farfield") = {3, 4};
Physical Surface("gas") = {1};
Field[1] = Distance;
Field[1].CurvesList = {1, 2};
Field[1].NumPointsPerCurve = 200;
Field[2] = MathEval;
Field[2].F = Sprintf("min(%g * (1 + 10 * F1), %g * (0.25 + 12 * sqrt(x^2 + y^2)))", h, h);
Background Field = 2;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
