import type { FaceLayout } from "../../../shaders/flux/face-layout.ts";
import type { LeafRun } from "../../adapt/grid.ts";
import type { Halo } from "../../adapt/halo.ts";
import { TILE, type TileTemplate } from "../../adapt/templates.ts";
import { BLOCK, LINK_BIAS, type RecordLayout } from "../../engine/layout/record-layout.ts";
import { frameLayout } from "../../engine/layout/side-frames.ts";
import type { Table } from "../device/resources.ts";
import { diamondCode } from "../operators/link-writer.ts";
import { KEPT } from "../tables/block-faces.ts";
import { type CellRows, type Chunk, sideTablesFor } from "../tables/chunk-index.ts";
import { frameRecords } from "../tables/chunks.ts";
import { faceGeometryWriter } from "../tables/face-records.ts";
import { wholeBlocks } from "../tables/interleave.ts";
import type { LeafRows } from "./leaf-rows.ts";
import type { Toolkit } from "./toolkit.ts";

const TILES_PER_BLOCK = BLOCK / TILE;

/** A tile's sides, each as 4 · lane + face. */
interface TileSides {
  /** Two for each face within the tile: those that its workgroup keeps, and those that it leaves to others. */
  kept: number[];
  left: number[];
  passed: number[];
}

/** A chunk of leaves. A face between two tiles is never kept, so a tile's part of a block is the same in any. */
export interface LeafChunk extends Chunk {
  /** For each side, cell after cell: the words of a face's record that follow its first texel. */
  geometry: Uint32Array;
  /** Two sides for each face within a tile that is not kept, as in `TileFaces`. */
  innerFaces: number[];
}

const knownSides = new WeakMap<TileTemplate, TileSides>();

function sidesOf(template: TileTemplate, { keepsFaces, plan }: RecordLayout): TileSides {
  const known = knownSides.get(template);
  if (known) return known;
  const { twins, isCurved, index, count } = template;
  const sides: TileSides = { kept: [], left: [], passed: [] };
  for (let side = 0; side < 4 * count; side++) {
    if ((side & 3) >= plan.faceCount) continue;
    const twin = twins[side] >> 6 === index ? twins[side] % (4 * TILE) : -1;
    const isKept = keepsFaces && twin >= 0 && !isCurved[side];
    if (!isKept) sides.passed.push(side);
    if (twin > side) (isKept ? sides.kept : sides.left).push(side, twin);
  }
  knownSides.set(template, sides);
  return sides;
}

export const geometryWords = ({ pointRowStart }: FaceLayout): number => (pointRowStart as number) - 4;

const geometryRows = (layout: FaceLayout, faceCount: number): CellRows => ({
  name: "geometry",
  words: faceCount * geometryWords(layout),
  write(problem, cells) {
    const [write, record] = [
      faceGeometryWriter(problem, layout),
      new Float32Array(4 + geometryWords(layout)),
    ];
    const floats = new Float32Array(cells.length * faceCount * geometryWords(layout));
    for (let side = 0, at = 0; at < floats.length; side++) {
      write(side, side, record);
      for (let word = 4; word < record.length; word++) floats[at++] = record[word];
    }
    return new Uint32Array(floats.buffer);
  },
});

const NORMALS: CellRows = {
  name: "normals",
  words: 4,
  write({ mesh: { nodes, cellSideStart } }, cells) {
    const codes = new Uint32Array(4 * cells.length);
    for (const cell of cells) {
      const first = cellSideStart[cell];
      for (let side = first; side < cellSideStart[cell + 1]; side++) {
        const next = side + 1 < cellSideStart[cell + 1] ? side + 1 : first;
        codes[4 * cell + side - first] = diamondCode(
          nodes[2 * next + 1] - nodes[2 * side + 1],
          nodes[2 * side] - nodes[2 * next],
        );
      }
    }
    return codes;
  },
};

/** As `blockFaces`, from the tiles' templates. */
function leafBlockFaces(
  { leaves, start, count }: LeafRun,
  layout: RecordLayout,
  geometry: Uint32Array,
  firstTexel: number,
) {
  const { faceCount } = layout.plan;
  const blocks = wholeBlocks(count) / BLOCK;
  const width = geometry.length / count / faceCount;
  const bySides = leaves.map(({ tile }) => sidesOf(tile.template, layout));
  const total = (list: keyof TileSides): number =>
    bySides.reduce((sum, sides) => sum + sides[list].length, 0);
  const entries = new Uint32Array(4 * blocks);
  const faces = new Uint32Array(2 * total("kept"));
  const passed = new Uint32Array(4 * Math.ceil(total("passed") / 4));
  const pointRows = new Int32Array(blocks * BLOCK * faceCount).fill(KEPT);
  const innerFaces: number[] = [];
  let [faceEnd, passedEnd] = [0, 0];
  bySides.forEach(({ kept, left, passed: own }, leaf) => {
    const block = Math.floor(leaf / TILES_PER_BLOCK);
    const lane = TILE * (leaf % TILES_PER_BLOCK);
    const inBlock = (side: number): number => (side & 3) * BLOCK + lane + (side >> 2);
    if (lane === 0) entries.set([firstTexel + blocks + faceEnd, passedEnd], 4 * block);
    entries[4 * block + 2] += kept.length / 2 + (own.length << 16);
    for (let i = 0; i < kept.length; i += 2, faceEnd++) {
      const from = width * (faceCount * (TILE * leaf + (kept[i] >> 2)) + (kept[i] & 3));
      faces[4 * faceEnd] = inBlock(kept[i]) + (inBlock(kept[i + 1]) << 16);
      for (let word = 0; word < 3; word++) faces[4 * faceEnd + 1 + word] = geometry[from + word];
    }
    for (let i = 0; i < own.length; i++, passedEnd++) {
      pointRows[block * faceCount * BLOCK + inBlock(own[i])] = passedEnd;
      passed[passedEnd] = inBlock(own[i]);
    }
    for (const side of left) innerFaces.push(4 * (start + TILE * leaf) + side);
  });
  return { entries, faces, passed, pointRows: layout.keepsFaces ? pointRows : undefined, innerFaces };
}

/** A texel for each leaf, as `linkKernel` reads it. The blocks with a far source get rows of high halves, in `entries` too. */
function leafTexels(
  { sources, sourceStarts, operators }: Halo<Uint32Array>,
  run: LeafRun,
  firstLeaf: number,
  rows: number[],
  entries: Uint32Array,
) {
  const texels = new Uint32Array(4 * rows.length);
  let highRows = 1;
  run.leaves.forEach(({ first }, leaf) => {
    const { reads, extrapolations } = operators[firstLeaf + leaf];
    const start = sourceStarts[firstLeaf + leaf];
    const entry = 4 * Math.floor(leaf / TILES_PER_BLOCK) + 3;
    for (
      let at = start + reads.length - Number(extrapolations.length === 0);
      at >= start && entries[entry] === 0;
      at--
    )
      if (Math.abs(sources[at] - first) >= LINK_BIAS - 2 * BLOCK) entries[entry] = highRows++;
    texels[4 * leaf] = rows[leaf];
    texels[4 * leaf + 1] = start;
  });
  for (let leaf = 0; leaf < rows.length; leaf++)
    texels[4 * leaf + 2] = entries[4 * Math.floor(leaf / TILES_PER_BLOCK) + 3];
  return { texels, highRows };
}

/** Makes a run's tables, and queues the kernel that links its cells. `sources` has a texel for each of the halo's. */
export function leafChunk(
  toolkit: Toolkit,
  halo: Halo<Uint32Array>,
  run: LeafRun,
  leafRows: LeafRows,
  sources: Table,
): LeafChunk {
  const { context } = toolkit;
  const { resources } = context;
  const { kind, start, count } = run;
  const { layout, templates, kernels } = toolkit.kinds[kind];
  const { plan, linkTexels } = layout;
  const items = wholeBlocks(count);
  const frameTexels = frameLayout(plan).texels;
  const entriesStart = items * (linkTexels + frameTexels);
  const geometry = leafRows.of(geometryRows(toolkit.innerFaces, plan.faceCount), run);
  const { entries, faces, passed, pointRows, innerFaces } = leafBlockFaces(
    run,
    layout,
    geometry,
    entriesStart,
  );
  const passedStart = entriesStart + (entries.length + faces.length) / 4;
  const firstLeaf = halo.grid.leaves.indexOf(run.leaves[0]);
  const rows = templates.rowsOf(halo.operators.slice(firstLeaf, firstLeaf + run.leaves.length));
  const { texels, highRows } = leafTexels(halo, run, firstLeaf, rows, entries);
  const links = resources.table(passedStart + passed.length / 4);
  const highLinks = resources.table(highRows * BLOCK * linkTexels);
  if (frameTexels > 0) {
    const write: CellRows["write"] = (problem, cells) => frameRecords(problem, plan, cells);
    links.write(
      items * linkTexels,
      leafRows.of({ name: "frames", words: 4 * frameTexels, isInterleaved: true, write }, run),
    );
  }
  links.write(entriesStart, entries);
  links.write(passedStart - faces.length / 4, faces);
  links.write(passedStart, passed);
  highLinks.write(0, new Uint32Array(4 * BLOCK * linkTexels));
  const tables = {
    range: context.range(start, count),
    leaves: resources.filledTable(texels),
    normals: resources.filledTable(leafRows.of(NORMALS, run)),
    templates: templates.links,
    sources,
    links,
    high_links: highLinks,
  };
  context.enqueue([context.bind(kernels.link, tables, [items / BLOCK, 1])]);
  const sides = items * plan.faceCount;
  return {
    kind,
    start,
    count,
    ...sideTablesFor(halo.boundary, layout, pointRows ? passed.length : sides, sides, resources),
    layout,
    blockCount: items / BLOCK,
    records: [{ start, count, classSlots: new Map(), batches: [], slotCount: 0, table: templates.records }],
    links,
    highLinks,
    entries,
    entriesStart,
    passedStart,
    pointRows,
    pages: [],
    geometry,
    innerFaces,
  };
}
