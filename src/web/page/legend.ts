import { ticksOf } from "../../plot/axes.ts";
import { COLOUR_MAPS, schlierenShade } from "../../plot/colours.ts";
import type { Frame } from "../protocol.ts";
import { byId, create, setText } from "./dom.ts";

const STOPS = 48;
const PIXELS_PER_TICK = 70;

type Scale = Pick<Frame, "look" | "range">;

function stopsOf({ look }: Scale): string[] {
  return Array.from({ length: STOPS + 1 }, (_, stop) =>
    COLOUR_MAPS[look.colours](look.isSchlieren ? schlierenShade(stop / STOPS) : stop / STOPS),
  );
}

/** As many as have room for their labels. */
function ticksAlong({ range }: Scale, width: number): ReturnType<typeof ticksOf> {
  const ticks = ticksOf(range, width / PIXELS_PER_TICK);
  const widest = 7 * Math.max(...ticks.map(({ label }) => label.length)) + 10;
  const stride = Math.ceil((ticks.length * widest) / width);
  return ticks.filter((_, index) => index % stride === 0);
}

export function showLegend(scale: Scale, label: string): void {
  byId("legend").hidden = false;
  setText("legend-label", label);
  const bar = byId("legend-bar");
  bar.style.background = `linear-gradient(to right, ${stopsOf(scale).join()})`;
  const marks = ticksAlong(scale, bar.clientWidth).map(({ fraction, label }) => {
    const mark = create("span", {}, label);
    mark.style.left = `${100 * fraction}%`;
    return mark;
  });
  byId("legend-ticks").replaceChildren(...marks);
}

/** The flow as it is on the screen, over a strip with its title and colour bar. */
export function pictureOf(flow: HTMLCanvasElement, scale: Scale, title: string): Promise<Blob> {
  const { width, height } = scale.look;
  const ratio = flow.width / width;
  const canvas = new OffscreenCanvas(flow.width, flow.height + Math.round(76 * ratio));
  const context = canvas.getContext("2d") as OffscreenCanvasRenderingContext2D;
  context.fillStyle = "white";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(flow, 0, 0);
  context.scale(ratio, ratio);
  const barWidth = Math.min(420, width - 60);
  const [left, top] = [(width - barWidth) / 2, height + 32];
  const gradient = context.createLinearGradient(left, 0, left + barWidth, 0);
  for (const [stop, colour] of stopsOf(scale).entries()) gradient.addColorStop(stop / STOPS, colour);
  context.fillStyle = gradient;
  context.fillRect(left, top, barWidth, 12);
  context.strokeStyle = "grey";
  context.strokeRect(left, top, barWidth, 12);
  Object.assign(context, { fillStyle: "black", textAlign: "center", font: "14px sans-serif" });
  context.fillText(title, width / 2, top - 10, width - 20);
  context.font = "12px sans-serif";
  for (const { fraction, label } of ticksAlong(scale, barWidth)) {
    context.fillRect(left + fraction * barWidth - 0.5, top + 12, 1, 4);
    context.fillText(label, left + fraction * barWidth, top + 29);
  }
  return canvas.convertToBlob();
}
