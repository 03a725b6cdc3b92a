import { decode } from "fast-png";
import { expect, test } from "vitest";
import { encodePng } from "../../../../src/node/plot/png.ts";

/** How far each colour is from itself after a round trip. */
function errors(colours) {
  const data = Uint8ClampedArray.from(colours.flatMap((colour) => [...colour, 255]));
  const png = decode(encodePng({ width: colours.length, height: 1, data }));
  return colours.map((colour, at) =>
    Math.hypot(...colour.map((value, k) => value - png.palette[png.data[at]][k])),
  );
}

const ramp = (count, colour) => Array.from({ length: count }, (_, index) => colour(index));

test("a picture of up to 256 colours keeps them all", () => {
  expect(Math.max(...errors(ramp(256, (index) => [index, 255 - index, 7])))).toBe(0);
});

test("among many colours, the common ones stay exact and the rare ones stay near", () => {
  const rare = ramp(512, (index) => [index >> 1, 200 * (index & 1), 255]);
  const common = ramp(450, (index) => [50 + (index % 150), 90, 30]);
  const found = errors([...rare, ...common]);
  expect(Math.max(...found.slice(rare.length))).toBe(0);
  expect(Math.max(...found)).toBeLessThan(8);
});
