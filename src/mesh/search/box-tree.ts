const LEAF_ITEMS = 8;

/** Finds, among many boxes, those that meet another. A box is its three least coordinates, then its three greatest. */
export class BoxTree {
  private readonly boxes: Float64Array;
  /** The items in the order of the leaves. Branch b halves its run of them between branches 2b and 2b + 1. */
  private readonly order: Int32Array;
  private readonly branchBoxes: Float64Array;

  constructor(boxes: Float64Array) {
    const count = boxes.length / 6;
    this.boxes = boxes;
    this.order = new Int32Array(count).map((_, item) => item);
    this.branchBoxes = new Float64Array(12 * 2 ** Math.ceil(Math.log2(Math.max(1, count / LEAF_ITEMS))));
    this.grow(1, 0, count, new Float64Array(count));
  }

  forEachMeeting(box: Float64Array, visit: (item: number) => void): void {
    this.search(1, 0, this.order.length, box, visit);
  }

  private search(
    branch: number,
    start: number,
    end: number,
    box: Float64Array,
    visit: (item: number) => void,
  ): void {
    if (!meets(this.branchBoxes, branch, box)) return;
    if (end - start <= LEAF_ITEMS) {
      for (let at = start; at < end; at++) if (meets(this.boxes, this.order[at], box)) visit(this.order[at]);
      return;
    }
    const middle = (start + end) >> 1;
    this.search(2 * branch, start, middle, box, visit);
    this.search(2 * branch + 1, middle, end, box, visit);
  }

  private grow(branch: number, start: number, end: number, keys: Float64Array): void {
    const { boxes, order, branchBoxes } = this;
    let longest = 0;
    let length = 0;
    for (let axis = 0; axis < 3; axis++) {
      let least = Infinity;
      let most = -Infinity;
      for (let at = start; at < end; at++) {
        const box = 6 * order[at] + axis;
        if (boxes[box] < least) least = boxes[box];
        if (boxes[box + 3] > most) most = boxes[box + 3];
      }
      branchBoxes[6 * branch + axis] = least;
      branchBoxes[6 * branch + axis + 3] = most;
      if (most - least > length) [longest, length] = [axis, most - least];
    }
    if (end - start <= LEAF_ITEMS) return;
    for (let at = start; at < end; at++)
      keys[at] = boxes[6 * order[at] + longest] + boxes[6 * order[at] + longest + 3];
    const middle = (start + end) >> 1;
    partitionAt(keys, order, start, end - 1, middle);
    this.grow(2 * branch, start, middle, keys);
    this.grow(2 * branch + 1, middle, end, keys);
  }
}

function meets(boxes: Float64Array, index: number, box: Float64Array): boolean {
  const at = 6 * index;
  return (
    boxes[at] <= box[3] &&
    boxes[at + 3] >= box[0] &&
    boxes[at + 1] <= box[4] &&
    boxes[at + 4] >= box[1] &&
    boxes[at + 2] <= box[5] &&
    boxes[at + 5] >= box[2]
  );
}

/** Hoare's selection: leaves no greater key before `position`, and no lesser one after it. */
function partitionAt(
  keys: Float64Array,
  items: Int32Array,
  first: number,
  last: number,
  position: number,
): void {
  while (first < last) {
    // A scattered pivot, since the faces of a mesh come in rows that defeat any fixed choice.
    const pivot = keys[first + ((Math.imul(first ^ last, 0x9e3779b1) >>> 4) % (last - first + 1))];
    let low = first;
    let high = last;
    while (low <= high) {
      while (keys[low] < pivot) low++;
      while (keys[high] > pivot) high--;
      if (low > high) break;
      const key = keys[low];
      const item = items[low];
      keys[low] = keys[high];
      items[low++] = items[high];
      keys[high] = key;
      items[high--] = item;
    }
    if (high < position) first = low;
    if (position < low) last = high;
  }
}
