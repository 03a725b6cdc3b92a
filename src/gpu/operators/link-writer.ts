import { type BlockLinks, localIndexOf, type OperatorContext } from "../../engine/layout/operator-blocks.ts";
import {
  BAND,
  BLOCK,
  DIRECTION_STEPS,
  IS_OPEN,
  LACKS_STENCIL,
  LINK_BIAS,
  type RecordLayout,
} from "../../engine/layout/record-layout.ts";
import { faceAreaVector, localCorners } from "../../mesh/geometry/geometry.ts";
import { SHAPES } from "../../mesh/shapes.ts";
import { storeRecord, wholeBlocks } from "../tables/interleave.ts";

/** How far round the diamond |x| + |y| = 1 a direction lies. Axes and diagonals are exact. */
export function diamondCode(x: number, y: number): number {
  const steps = DIRECTION_STEPS[2];
  const along = Math.round(steps * (1 - x / (Math.abs(x) + Math.abs(y))));
  return (y < 0 ? -along : along) & (4 * steps - 1);
}

/** Two signed halves: x and y on the octahedron, with its lower half folded out (Meyer et al. 2010). */
function octahedronCode(x: number, y: number, z: number): number {
  const size = Math.abs(x) + Math.abs(y) + Math.abs(z);
  const half = (own: number, other: number): number => {
    const folded = z < 0 ? (1 - Math.abs(other) / size) * (own < 0 ? -1 : 1) : own / size;
    return Math.round(DIRECTION_STEPS[3] * folded) & 0xffff;
  };
  return half(x, y) | (half(y, x) << 16);
}

/** The half word of each member, stencil after stencil. */
export function memberHalves({ stencils, plan }: RecordLayout): Int32Array {
  return Int32Array.from(
    stencils.flatMap(({ exactColumns, headPairs, linkStart, groupLinkStart }, k) => {
      const head = exactColumns + 2 * headPairs;
      return Array.from({ length: plan.stencils[k].members }, (_, column) =>
        column < head ? linkStart + column : groupLinkStart + column - head,
      );
    }),
  );
}

/** Packs the links of a batch's cells, in their order, as `RecordLayout` describes. */
export class LinkWriter {
  readonly links: BlockLinks;
  private readonly context: OperatorContext;
  private readonly layout: RecordLayout;
  private readonly halves: Int32Array;
  private readonly low: Uint16Array;
  private readonly high: Uint16Array;
  private readonly lowWords: Uint32Array;
  private readonly highWords: Uint32Array;
  /** For each page, one more than the last block that listed it. The last page stands for all ghosts. */
  private readonly listedBy: Int32Array;
  private readonly corners = new Float64Array(24);
  private readonly vector = new Float64Array(3);
  private isWide = false;

  constructor(context: OperatorContext, layout: RecordLayout, cellCount: number) {
    const blocks = wholeBlocks(cellCount) / BLOCK;
    this.context = context;
    this.layout = layout;
    this.halves = memberHalves(layout);
    this.lowWords = new Uint32Array(4 * layout.linkTexels);
    this.highWords = new Uint32Array(4 * layout.linkTexels);
    this.low = new Uint16Array(this.lowWords.buffer);
    this.high = new Uint16Array(this.highWords.buffer);
    this.listedBy = new Int32Array(wholeBlocks(context.ownedCount) / BLOCK + 1);
    this.links = {
      low: new Uint32Array(BLOCK * blocks * this.lowWords.length),
      high: new Map(),
      pages: Array.from({ length: blocks }, () => []),
    };
  }

  /** `missing` has bit k set if the cell lacks stencil k. */
  write(index: number, cell: number, members: Int32Array, missing: number, slot: number): void {
    const { layout, links } = this;
    const block = Math.floor(index / BLOCK);
    const localIndex = this.context.localIndices[cell];
    this.isWide = false;
    this.listPage(block, localIndex);
    this.writeHeaders(block, cell, missing);
    if (layout.slotWord !== undefined) this.lowWords[layout.slotWord] = slot;
    this.linkMembers(block, cell, members);
    storeRecord(links.low, index, this.lowWords, BAND);
    if (!this.isWide) return;
    const high = links.high.get(block) ?? new Uint32Array(BLOCK * this.highWords.length);
    links.high.set(block, high);
    storeRecord(high, index % BLOCK, this.highWords, BAND);
  }

  /** The hottest loop of a tiled mesh's set-up, so it takes the near members without a call. */
  private linkMembers(block: number, cell: number, members: Int32Array): void {
    const { halves, low, high, listedBy } = this;
    const { localIndices, ownedCount } = this.context;
    const own = localIndices[cell];
    for (let i = 0; i < halves.length; i++) {
      const localIndex = members[i] < 0 ? -1 : localIndices[members[i]];
      const link = localIndex - own + LINK_BIAS;
      if (
        localIndex < 0 ||
        localIndex >= ownedCount ||
        link >> 16 !== 0 ||
        listedBy[(localIndex / BLOCK) | 0] !== block + 1
      )
        this.linkFar(block, halves[i], cell, members[i]);
      else {
        low[halves[i]] = link;
        high[halves[i]] = 0;
      }
    }
  }

  private linkFar(block: number, half: number, cell: number, member: number): void {
    const { mesh, localIndices, originals, areAllMirrored } = this.context;
    const localIndex = localIndexOf(this.context, cell, member);
    const original = areAllMirrored ? originals?.[member - (mesh.cellCount - originals.length)] : undefined;
    this.link(
      block,
      half,
      localIndices[cell],
      localIndex,
      original === undefined ? localIndex : localIndices[original],
    );
  }

  private writeHeaders(block: number, cell: number, missing: number): void {
    const { mesh, localIndices, openSides } = this.context;
    const { lowWords, vector, corners } = this;
    const { faces } = SHAPES[mesh.cellShapes[cell]];
    localCorners(mesh, cell, corners);
    for (let face = 0; face < faces.length; face++) {
      const side = mesh.cellSideStart[cell] + face;
      const twin = mesh.sideTwins[side];
      const word = face * this.layout.headerWords;
      faceAreaVector(corners, faces[face], vector);
      lowWords[word] =
        (twin < 0 && openSides?.has(side) ? IS_OPEN : 0) + ((missing >> (face + 1)) & 1 ? LACKS_STENCIL : 0);
      if (mesh.dimension === 2) lowWords[word] |= diamondCode(vector[0], vector[1]) << 16;
      else lowWords[word + 1] = octahedronCode(vector[0], vector[1], vector[2]);
      this.link(block, 2 * word, localIndices[cell], localIndices[twin < 0 ? cell : mesh.sideCells[twin]]);
    }
  }

  /** `source` is the local index with which that one's state changes. */
  private link(block: number, half: number, ownIndex: number, localIndex: number, source = localIndex): void {
    const link = localIndex - ownIndex + LINK_BIAS;
    this.low[half] = link;
    this.high[half] = link >> 16;
    if (link >> 16 !== 0) this.isWide = true;
    // A wall ghost changes only with cells that the stencil names too.
    if (source < this.context.firstWallGhost) this.listPage(block, source);
  }

  private listPage(block: number, localIndex: number): void {
    const { listedBy } = this;
    const page =
      localIndex >= 0 && localIndex < this.context.ownedCount
        ? (localIndex / BLOCK) | 0
        : listedBy.length - 1;
    if (listedBy[page] === block + 1) return;
    listedBy[page] = block + 1;
    this.links.pages[block].push(page);
  }
}
