import { expect, test } from "vitest";
import { prepare } from "../../support/solver.js";

test.each([
  ["boundary.0.direction=[-1,0]", /direction: \(-1, 0\) does not point into the mesh at \(0, /],
  ["boundary.0.direction=[1-t,0]", /\(-39, 0\) does not point into/],
  ["boundary.0.direction=[0,0]", /does not point into/],
  ["boundary.0.direction=[1,0,1]", /2D, so its third part must be 0/],
  ["boundary.0.direction=1", /must be a list/],
  ["boundary.1.direction=[1,0]", /takes no direction/],
  ["boundary.0.rho=", /needs its density/],
  ["mesh.map=[x,y,z]", /mesh.map: the mesh is 2D/],
  ["mesh.map=[x,y/x]", /mesh.map.1: is not finite at \(0, /],
  ["mesh.map=[abs(x-1.1),y]", /overlap|fold|inverted|tangled/],
])("the nozzle with %s is refused", (assignment, message) =>
  expect(prepare("nozzle", { set: ["mesh.h=0.05", assignment] })).rejects.toThrow(message),
);

test("mesh.map gives the nozzle its area", async () => {
  const { cellVolumes } = (await prepare("nozzle")).problem.mesh;
  expect(cellVolumes.reduce((sum, volume) => sum + volume)).toBeCloseTo(0.4, 4);
});
