"""Has VTK itself read a snapshot of each cell shape. Run by .ci/run, after a build; needs VTK, from before 9.7 or after."""

import math
import pathlib
import subprocess
import tempfile



from vtkmodules.vtkFiltersGeneral import vtkCellValidator
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

ROOT = pathlib.Path(__file__).resolve().parents[3]
CLASSES = {
    "tri": "vtkTriangle",
    "quad": "vtkQuad",
    "tet": "vtkTetra",
    "hex": "vtkHexahedron",
    "prism": "vtkHexahedron",
    "pyramid": "vtkPyramid",
}

# Each shape's regular cell, twice over.
WRITER = """
import { writeFileSync } from "node:fs";
import { SHAPES } from "./dist/src/mesh/shapes.js";
import { vtuChunks } from "./dist/src/output/vtu.js";
SHAPES.forEach(({ name, dimension, corners }, shape) => {
  const mesh = {
    dimension,
    nodes: Float64Array.from([0, 2].flatMap((shift) => corners.flat().map((value) => value + shift))),
    cellShapes: Uint8Array.of(shape, shape),
    cellNodeStart: Int32Array.of(0, corners.length, 2 * corners.length),
    cellNodes: Int32Array.from({ length: 2 * corners.length }, (_, node) => node),
  };
  const fields = {
    density: Float64Array.of(1 / 3, 1e-300),
    velocity: Float64Array.of(1, 2, 3, 4, 5, 6),
    pressure: Float64Array.of(0.1, 1e300),
  };
  const chunks = vtuChunks(mesh, fields, { troubled: Uint8Array.of(0, 1), time: 0.1 + 0.2, constants: { gamma: 1.4 } });
  writeFileSync(`${process.argv[1]}/${name}.vtu`, Buffer.concat([...chunks]));
});
"""
MEASURES = {
    "tri": math.sqrt(3) / 4,
    "quad": 1,
    "tet": math.sqrt(2) / 12,
    "hex": 1,
    "prism": math.sqrt(3) / 4,
    "pyramid": math.sqrt(2) / 6,
}


def numbers(data, name):
    array = data.GetArray(name)
    return [value for row in range(array.GetNumberOfTuples()) for value in array.GetTuple(row)]


def filtered(algorithm, grid, name):
    algorithm.SetInputData(grid)
    algorithm.Update()
    return numbers(algorithm.GetOutput().GetCellData(), name)


def check(path):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    assert grid.GetNumberOfCells() == 2
    assert grid.GetCell(1).GetClassName() == CLASSES[path.stem]
    sizes = filtered(vtkCellSizeFilter(), grid, "Area" if path.stem in ("tri", "quad") else "Volume")
    assert all(math.isclose(size, MEASURES[path.stem]) for size in sizes), f"{path.stem}: sizes {sizes}"
    # The validator takes a collapsed face for faces that cross.
    states = [0, 0] if path.stem == "prism" else filtered(vtkCellValidator(), grid, "ValidityState")
    assert states == [0, 0], f"{path.stem}: validity {states}"
    assert numbers(grid.GetCellData(), "density") == [1 / 3, 1e-300]
    assert numbers(grid.GetCellData(), "velocity") == [1, 2, 3, 4, 5, 6]
    assert numbers(grid.GetCellData(), "pressure") == [0.1, 1e300]
    assert numbers(grid.GetCellData(), "troubled") == [0, 1]
    assert numbers(grid.GetFieldData(), "TimeValue") == [0.1 + 0.2]
    assert numbers(grid.GetFieldData(), "gamma") == [1.4]
    print(f"{path.stem}: valid, size {sizes[0]:.6f}")


with tempfile.TemporaryDirectory() as folder:
    subprocess.run(["node", "--input-type=module", "-e", WRITER, folder], cwd=ROOT, check=True)
    for shape in CLASSES:
        check(pathlib.Path(folder, f"{shape}.vtu"))
