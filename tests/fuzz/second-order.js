/** Gmsh's type of each shape with a node on every edge, and those edges in its order. */
const TYPES = {
  tri: [9, "01 12 20"],
  quad: [16, "01 12 23 30"],
  tet: [11, "01 12 20 30 32 31"],
  hex: [17, "01 03 04 12 15 23 26 37 45 47 56 67"],
  prism: [18, "01 02 03 12 14 25 34 35 45"],
  pyramid: [19, "01 03 04 12 14 23 24 34"],
};

/** A Gmsh file of the same cells, bent, with curved edges. */
export function secondOrder({ points, cells }) {
  const numbers = new Map();
  const numberOf = ([x, y, z = 0]) => {
    const row = [x, y + (x * x) / 8, z].join(" ");
    if (!numbers.has(row)) numbers.set(row, numbers.size + 1);
    return numbers.get(row);
  };
  const elements = cells.map(([shape, ...nodes], cell) => {
    const [type, edges] = TYPES[shape];
    const corners = nodes.map((node) => points[node]);
    const middles = edges.split(" ").map(([a, b]) => corners[a].map((x, axis) => (x + corners[b][axis]) / 2));
    return [cell + 1, type, 0, ...[...corners, ...middles].map(numberOf)].join(" ");
  });
  const nodes = Array.from(numbers, ([row, number]) => `${number} ${row}`);
  const section = (name, rows) => `$${name}\n${rows.length}\n${rows.join("\n")}\n$End${name}\n`;
  return Buffer.from(
    `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${section("Nodes", nodes)}${section("Elements", elements)}`,
  );
}
