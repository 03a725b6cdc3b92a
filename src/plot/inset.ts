import { drawFrame } from "./axes.ts";
import { type Box, type Context, INK, withinBox } from "./canvas.ts";
import { CORNERS } from "./runs/plot-options.ts";

export type Corner = (typeof CORNERS)[number];

interface Placing {
  /** Width over height. */
  aspect: number;
  /** The greatest fraction of the panel that it may cover. */
  cover: number;
  gap: number;
  corner?: Corner;
  /** How much of the figure a box would hide. */
  hides?(box: Box): number;
}

const overlaps = (a: Box, b: Box): boolean =>
  a.left < b.left + b.width &&
  b.left < a.left + a.width &&
  a.top < b.top + b.height &&
  b.top < a.top + a.height;

/** A box in a corner of the panel: clear of the `part` that it shows if it can be, then hiding least, then farthest from the part. */
export function placeInset(panel: Box, part: Box, { aspect, cover, gap, corner, hides }: Placing): Box {
  const [roomX, roomY] = [panel.width - 2 * gap, panel.height - 2 * gap];
  const widest = Math.min(roomX, roomY * aspect, Math.sqrt(cover * panel.width * panel.height * aspect));
  const candidates = (corner ? [corner] : CORNERS).flatMap((name) =>
    [1, 0.85, 0.7].map((shrink) => {
      const [width, height] = [shrink * widest, (shrink * widest) / aspect].map((size) =>
        Math.max(1, Math.floor(size)),
      );
      const left = panel.left + gap + (name.endsWith("left") ? 0 : roomX - width);
      const top = panel.top + gap + (name.startsWith("top") ? 0 : roomY - height);
      const box = { left, top, width, height };
      const distance = Math.hypot(
        left + width / 2 - part.left - part.width / 2,
        top + height / 2 - part.top - part.height / 2,
      );
      return { box, faults: [Number(overlaps(box, part)), hides?.(box) ?? 0, -shrink, -distance] };
    }),
  );
  const order = (a: number[], b: number[]): number =>
    a.map((fault, rank) => fault - b[rank]).find(Boolean) ?? 0;
  return candidates.sort((a, b) => order(a.faults, b.faults))[0].box;
}

/** Outlines the part, and clears the inset for `draw`. White edges keep both outlines clear of dark colours. */
export function drawInset(context: Context, panel: Box, part: Box, inset: Box, draw: () => void): void {
  const outline = (box: Box): void =>
    withinBox(context, panel, () => {
      const rule = context.lineWidth;
      const [left, top] = [box.left - panel.left, box.top - panel.top];
      context.strokeStyle = "white";
      drawFrame(context, {
        left: left - rule,
        top: top - rule,
        width: box.width + 2 * rule,
        height: box.height + 2 * rule,
      });
      context.strokeStyle = INK;
      drawFrame(context, { ...box, left, top });
    });
  outline(part);
  withinBox(context, inset, () => {
    context.fillStyle = "white";
    context.fillRect(0, 0, inset.width, inset.height);
  });
  draw();
  outline(inset);
}

/** The box between two corners, in whole pixels. */
export function boxBetween(panel: Box, [left, top]: number[], [right, bottom]: number[]): Box {
  const size = { width: Math.round(right - left), height: Math.round(bottom - top) };
  return { left: panel.left + Math.round(left), top: panel.top + Math.round(top), ...size };
}
