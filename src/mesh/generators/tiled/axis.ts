/** Lengths in units of h lie on this grid, where shifts by a period are exact and other units give the same cells. */
const GRID = 2 ** 24;

/** Half the width, in units of h, of the zone round a seam. It holds the circumspheres of the cells on the seam. */
const SEAM_REACH = 2.5;

export function snap(value: number): number {
  return Math.round(value * GRID) / GRID;
}

/** In units of h. */
export interface AxisSizes {
  /** The shortest period. */
  period: number;
  /** The layer along a wall that belongs to the wall's nodes. */
  margin: number;
  /** The depth, from a wall, at which the repeating nodes begin. */
  band: number;
  /** How many copies of the patch one period holds. A period divides by it exactly. */
  columns: number;
}

/** A piece of an axis of the master, in units of h. */
export interface Segment {
  low: number;
  high: number;
  /** Where the segment holds an end of the box or of the cutout. */
  wall?: number;
  /** Whether the whole mesh repeats it. */
  repeats?: boolean;
  /** The first segment that has the same nodes, and the distance from it. */
  original: number;
  offset: number;
}

/** One copy, in the whole mesh, of a segment or a slab of the master. */
export interface Copy {
  of: number;
  /** How many periods have been inserted before it, and their length. */
  periods: number;
  shift: number;
}

/**
 * An axis of the master: the whole box with all but one period taken out of each stretch between walls.
 * A stretch has the segments `band, seam, core, seam, band`, and the whole mesh repeats `seam, core`.
 * Nodes belong to segments. Cells belong to slabs, which meet in the middle of each seam.
 */
export interface Axis {
  segments: Segment[];
  /** Where slabs meet, in pairs one period apart. */
  seams: number[];
  segmentCopies: Copy[];
  slabCopies: Copy[];
  /** Where the walls are in the master, and in the whole mesh. */
  walls: number[];
  wholeWalls: number[];
}

/** `lengths` are those of the stretches between walls, in units of h. */
export function layOutAxis(lengths: number[], { period: shortest, margin, band, columns }: AxisSizes): Axis {
  const axis: Axis = {
    segments: [],
    seams: [],
    segmentCopies: [],
    slabCopies: [],
    walls: [0],
    wholeWalls: [0],
  };
  const { segments, seams, segmentCopies, slabCopies, walls, wholeWalls } = axis;
  const margins = [0, ...lengths.map((length) => Math.min(margin, snap(length) / 2)), 0];
  let periods = 0;
  let shift = 0;
  let at = 0;
  const add = (high: number, like?: Partial<Segment>): void => {
    const low = segments.at(-1)?.high ?? 0;
    segmentCopies.push({ of: segments.length, periods, shift });
    segments.push({ low, high, original: segments.length, offset: 0, ...like });
  };
  const addSlab = (): number => slabCopies.push({ of: seams.length, periods, shift });

  addSlab();
  add(margins[1], { wall: 0 });
  for (const [stretch, length] of lengths.map(snap).entries()) {
    const repeating = length - 2 * (band + SEAM_REACH);
    const count = Math.floor(repeating / shortest);
    if (count < 2) at += length;
    else {
      const period = columns * snap(repeating / count / columns);
      const seam = at + band + SEAM_REACH;
      add(seam - SEAM_REACH);
      const original = segments.length;
      add(seam + SEAM_REACH, { repeats: true });
      add(seam + period - SEAM_REACH, { repeats: true });
      seams.push(seam);
      addSlab();
      for (let copy = 1; copy < count; copy++) {
        periods++;
        shift += period;
        segmentCopies.push({ of: original, periods, shift }, { of: original + 1, periods, shift });
        addSlab();
      }
      add(seam + period + SEAM_REACH, { original, offset: period });
      seams.push(seam + period);
      addSlab();
      at = seam + period + SEAM_REACH + band;
    }
    add(at - margins[stretch + 1]);
    // The two ends have the same nodes, so that the axis can be periodic.
    add(at + margins[stretch + 2], {
      wall: at,
      ...(stretch === lengths.length - 1 && { original: 0, offset: at }),
    });
    walls.push(at);
    wholeWalls.push(at + shift);
  }
  return axis;
}

/** Every choice of one item from each list. The first list's varies fastest. */
export function combinations<Item>(lists: readonly (readonly Item[])[]): Item[][] {
  return lists.reduce<Item[][]>(
    (chosen, list) => list.flatMap((item) => chosen.map((items) => [...items, item])),
    [[]],
  );
}

/** The place of a choice among the `combinations` of lists with these lengths. */
export function indexAmong(lengths: readonly number[], choice: readonly number[]): number {
  return choice.reduceRight((position, index, list) => position * lengths[list] + index, 0);
}
