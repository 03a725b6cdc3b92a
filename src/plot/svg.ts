// The raster library's own SVG drops the letters that its font lacks, and turns dashed lines into outlines.

import { escapeXml } from "../output/pvd.ts";
import type { Box, Context } from "./canvas.ts";

const FONTS = "'DejaVu Sans', Verdana, sans-serif";
/** From the middle of DejaVu Sans to its baseline, in sizes of the font. Editors ignore `dominant-baseline`. */
const BASELINE = 0.26;
const ANCHORS: Record<string, string> = { left: "start", center: "middle", right: "end" };

const short = (value: number): number => Math.round(10 * value) / 10;

/** A context that writes SVG, with text as text. Like a canvas's, its text is centred on the height that it is given. */
export class SvgContext implements Context {
  fillStyle: Context["fillStyle"] = "black";
  strokeStyle: Context["strokeStyle"] = "black";
  lineWidth = 1;
  lineJoin: Context["lineJoin"] = "miter";
  lineCap: Context["lineCap"] = "butt";
  font = "";
  textAlign: Context["textAlign"] = "left";
  textBaseline: Context["textBaseline"] = "middle";
  readonly measureText: Context["measureText"];
  private dashes: number[] = [];
  /** Each transform and clip opens a group, which `restore` closes. */
  private openGroups = 0;
  private readonly saved: object[] = [];
  private readonly lines: string[] = [];
  private path = "";

  constructor(measureText: Context["measureText"]) {
    this.measureText = measureText;
  }

  /** The whole file, for a drawing of this many pixels. */
  text(width: number, height: number, pixelsPerPoint: number): string {
    const size = `width="${short(width / pixelsPerPoint)}pt" height="${short(height / pixelsPerPoint)}pt" viewBox="0 0 ${width} ${height}"`;
    return [
      '<?xml version="1.0" encoding="UTF-8"?>',
      `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ${size} font-family="${FONTS}">`,
      ...this.lines,
      "</svg>\n",
    ].join("\n");
  }

  save(): void {
    const { fillStyle, strokeStyle, lineWidth, lineJoin, lineCap, font, textAlign, dashes, openGroups } =
      this;
    this.saved.push({
      fillStyle,
      strokeStyle,
      lineWidth,
      lineJoin,
      lineCap,
      font,
      textAlign,
      dashes,
      openGroups,
    });
  }

  restore(): void {
    const { openGroups } = this;
    Object.assign(this, this.saved.pop());
    if (openGroups > this.openGroups) this.lines.push("</g>".repeat(openGroups - this.openGroups));
  }

  translate(x: number, y: number): void {
    this.openGroup(`transform="translate(${x} ${y})"`);
  }

  rotate(angle: number): void {
    this.openGroup(`transform="rotate(${short((180 * angle) / Math.PI)})"`);
  }

  scale(x: number, y: number): void {
    if (x !== 1 || y !== 1) this.openGroup(`transform="scale(${x} ${y})"`);
  }

  clip(): void {
    const id = `clip${this.lines.length}`;
    this.lines.push(`<clipPath id="${id}"><path d="${this.path}"/></clipPath>`);
    this.openGroup(`clip-path="url(#${id})"`);
  }

  setLineDash(dashes: Iterable<number>): void {
    this.dashes = [...dashes];
  }

  beginPath(): void {
    this.path = "";
  }

  moveTo(x: number, y: number): void {
    this.path += `M${short(x)} ${short(y)}`;
  }

  lineTo(x: number, y: number): void {
    this.path += `${this.path ? "L" : "M"}${short(x)} ${short(y)}`;
  }

  rect(x: number, y: number, width: number, height: number): void {
    this.path += `M${x} ${y}h${width}v${height}h${-width}Z`;
  }

  closePath(): void {
    this.path += "Z";
  }

  stroke(): void {
    if (this.path) this.lines.push(`<path ${this.pen()} d="${this.path}"/>`);
  }

  strokeRect(left: number, top: number, width: number, height: number): void {
    this.lines.push(`<rect ${place({ left, top, width, height })} ${this.pen()}/>`);
  }

  fillRect(left: number, top: number, width: number, height: number): void {
    this.lines.push(`<rect ${place({ left, top, width, height })} fill="${this.fillStyle}"/>`);
  }

  fillText(text: string, x: number, y: number): void {
    const size = Number.parseFloat(this.font);
    const style = `font-size="${size}" text-anchor="${ANCHORS[this.textAlign]}" fill="${this.fillStyle}" xml:space="preserve"`;
    // XML has no way to write these two.
    const content = escapeXml(text.replace(/[\ufffe\uffff]/g, "\ufffd"));
    this.lines.push(`<text x="${x}" y="${short(y + BASELINE * size)}" ${style}>${content}</text>`);
  }

  image(box: Box, dataUrl: string): void {
    this.lines.push(`<image ${place(box)} xlink:href="${dataUrl}"/>`);
  }

  private pen(): string {
    const dashes = this.dashes.length > 0 ? ` stroke-dasharray="${this.dashes.map(short)}"` : "";
    const ends = `stroke-linejoin="${this.lineJoin}" stroke-linecap="${this.lineCap}"`;
    return `fill="none" stroke="${this.strokeStyle}" stroke-width="${this.lineWidth.toPrecision(3)}" ${ends}${dashes}`;
  }

  private openGroup(attribute: string): void {
    this.lines.push(`<g ${attribute}>`);
    this.openGroups++;
  }
}

const place = ({ left, top, width, height }: Box): string =>
  `x="${left}" y="${top}" width="${width}" height="${height}"`;
