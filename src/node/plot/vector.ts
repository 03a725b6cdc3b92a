import { createCanvas, PDFDocument, type Canvas as Raster, type SKRSContext2D } from "@napi-rs/canvas";
import { type Box, putPixels } from "../../plot/canvas.ts";
import { SvgContext } from "../../plot/svg.ts";
import { canvasOn, type Paint } from "./raster.ts";

/** In points: about the width of a journal's page, and its type. */
export const VECTOR_SIZES = { width: 500, fontSize: 9, lineWidth: 0.5 };

/** Filled colours are an image of 432 pixels an inch, or fewer where that would be over 6,000 across. */
const pixelsPerPointAt = (width: number): number => Math.min(6, Math.floor(6000 / width));

function imageOf({ width, height }: Box, pixels: Int32Array): Raster {
  const image = createCanvas(width, height);
  putPixels(image.getContext("2d") as unknown as CanvasImageData, { left: 0, top: 0, width, height }, pixels);
  return image;
}

export function renderSvg(paint: Paint, points: number): string {
  const measurer = createCanvas(1, 1).getContext("2d");
  const svg = new SvgContext((text) => measurer.measureText(text));
  const pixelsPerPoint = pixelsPerPointAt(points);
  let size = [0, 0];
  const openPage = (width: number, height: number): SvgContext => {
    size = [width, height];
    return svg;
  };
  const drawImage = (box: Box, pixels: Int32Array): void =>
    svg.image(box, imageOf(box, pixels).toDataURL("image/png"));
  paint({ ...canvasOn(measurer), vector: { pixelsPerPoint, openPage, drawImage } });
  return svg.text(size[0], size[1], pixelsPerPoint);
}

export function renderPdf(paint: Paint, points: number): Uint8Array {
  const document = new PDFDocument();
  const pixelsPerPoint = pixelsPerPointAt(points);
  let page: SKRSContext2D;
  paint({
    ...canvasOn(createCanvas(1, 1).getContext("2d")),
    vector: {
      pixelsPerPoint,
      openPage(width, height) {
        page = document.beginPage(width / pixelsPerPoint, height / pixelsPerPoint) as SKRSContext2D;
        page.scale(1 / pixelsPerPoint, 1 / pixelsPerPoint);
        return canvasOn(page).context;
      },
      drawImage: (box, pixels) => page.drawImage(imageOf(box, pixels), box.left, box.top),
    },
  });
  document.endPage();
  return document.close();
}
