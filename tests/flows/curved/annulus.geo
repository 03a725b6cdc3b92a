// The quarter annulus of the supersonic vortex. For N of 10, 14 and 20:
//   gmsh -2 -order 3 -setnumber N 10 annulus.geo -o annulus-10.msh && gzip -9n annulus-10.msh
DefineConstant[N = 10];
h = 1 / N;
Point(1) = {0, 0, 0, h};
Point(2) = {1, 0, 0, h};
Point(3) = {1.384, 0, 0, h};
Point(4) = {0, 1.384, 0, h};
Point(5) = {0, 1, 0, h};
Line(1) = {2, 3};
Circle(2) = {3, 1, 4};
Line(3) = {4, 5};
Circle(4) = {5, 1, 2};
Curve Loop(1) = {1, 2, 3, 4};
Plane Surface(1) = {1};
Physical Curve("ymin") = {1};
Physical Curve("ymax") = {3};
Physical Curve("walls") = {2, 4};
Physical Surface("gas") = {1};
