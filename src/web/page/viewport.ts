import type { Range } from "../../common/algebra.ts";
import type { Camera, Look } from "../protocol.ts";
import { byId } from "./dom.ts";

/** In CSS pixels. The colour bar lies in the bottom one. */
const MARGINS = { side: 14, bottom: 56 };
/** Over the scale that fits. Much further in, f32 no longer tells corners apart. */
const ZOOM_LIMITS = [0.25, 20_000];
const ZOOM_STEP = 1.5;
const PAN_STEP = 48;

export type Pixel = [x: number, y: number];

/** The part of the plane that the stage shows, as mouse, touch and keyboard move it. */
export class Viewport {
  /** Where the pointer rests, from the stage's corner; or its middle, while the keyboard moves the view. */
  pointer: Pixel | undefined;
  private readonly stage = byId("stage");
  private readonly onMove: () => void;
  private readonly touches = new Map<number, Pixel>();
  private window: Range[] = [
    [0, 1],
    [0, 1],
  ];
  /** Undefined while the whole window is shown, which then follows the stage's size. */
  private moved: Camera | undefined;

  constructor(canvas: HTMLElement, onMove: () => void, onPoint: () => void) {
    this.onMove = onMove;
    const point = (pointer?: Pixel): void => {
      this.pointer = pointer;
      onPoint();
    };
    canvas.onpointerdown = (event): void => {
      if (event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      this.touches.set(event.pointerId, this.pixelOf(event));
      point(this.pixelOf(event));
    };
    canvas.onpointermove = (event): void => {
      this.drag(event);
      point(this.pixelOf(event));
    };
    canvas.onlostpointercapture = ({ pointerId }): void => void this.touches.delete(pointerId);
    // A finger leaves as it lifts, and its value should stay to be read.
    canvas.onpointerleave = ({ pointerType }): void =>
      point(pointerType === "touch" ? this.pointer : undefined);
    canvas.onblur = (): void => point();
    canvas.ondblclick = (): void => this.fit();
    canvas.onwheel = (event): void => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      this.zoom(Math.exp(-pixels / (event.ctrlKey ? 100 : 400)), this.pixelOf(event));
    };
    canvas.onkeydown = (event): void => {
      const way = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
      if (!way || event.altKey || event.metaKey) return;
      event.preventDefault();
      this.pan(PAN_STEP * way[0], PAN_STEP * way[1]);
      point(this.middle);
    };
    byId("zoom-in").onclick = (): void => this.zoom(ZOOM_STEP, this.middle);
    byId("zoom-out").onclick = (): void => this.zoom(1 / ZOOM_STEP, this.middle);
    byId("zoom-fit").onclick = (): void => this.fit();
    new ResizeObserver(onMove).observe(this.stage);
  }

  get view(): Pick<Look, "camera" | "width" | "height" | "pixelRatio"> {
    const [width, height] = this.middle.map((half) => 2 * half);
    return { camera: this.camera, width, height, pixelRatio: devicePixelRatio };
  }

  /** The view stays if the window is nearly the same, as for another mesh of the same region. */
  setWindow(window: Range[]): void {
    const size = window[0][1] - window[0][0];
    const old = this.window.flat();
    if (window.flat().some((edge, i) => Math.abs(edge - old[i]) > 0.01 * size)) this.moved = undefined;
    this.window = window;
  }

  pointAt([left, top]: Pixel): [number, number] {
    const { x, y, scale } = this.camera;
    return [x + (left - this.middle[0]) / scale, y - (top - this.middle[1]) / scale];
  }

  private get middle(): Pixel {
    return [Math.max(1, this.stage.clientWidth) / 2, Math.max(1, this.stage.clientHeight) / 2];
  }

  private get camera(): Camera {
    return this.moved ?? this.fitting;
  }

  private get fitting(): Camera {
    const [[left, right], [bottom, top]] = this.window;
    const width = Math.max(1, 2 * (this.middle[0] - MARGINS.side));
    const height = Math.max(1, 2 * this.middle[1] - MARGINS.side - MARGINS.bottom);
    const scale = Math.min(width / (right - left), height / (top - bottom));
    return { x: (left + right) / 2, y: (bottom + top - (MARGINS.bottom - MARGINS.side) / scale) / 2, scale };
  }

  private pixelOf({ clientX, clientY }: MouseEvent): Pixel {
    const { left, top } = this.stage.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  private drag(event: PointerEvent): void {
    const [from, to] = [this.touches.get(event.pointerId), this.pixelOf(event)];
    if (!from) return;
    this.touches.set(event.pointerId, to);
    const other = [...this.touches.values()].find((touch) => touch !== to);
    const fraction = other ? 0.5 : 1;
    this.pan(fraction * (to[0] - from[0]), fraction * (to[1] - from[1]));
    if (!other) return;
    const [before, after] = [from, to].map(([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1);
    this.zoom(after / before, [(to[0] + other[0]) / 2, (to[1] + other[1]) / 2]);
  }

  private pan(right: number, down: number): void {
    const { x, y, scale } = this.camera;
    this.moved = { x: x - right / scale, y: y + down / scale, scale };
    this.onMove();
  }

  private zoom(factor: number, about: Pixel): void {
    const [least, most] = ZOOM_LIMITS.map((limit) => limit * this.fitting.scale);
    const { x, y, scale: old } = this.camera;
    const scale = Math.min(most, Math.max(least, factor * old));
    const [fixedX, fixedY] = this.pointAt(about);
    this.moved = {
      x: fixedX + ((x - fixedX) * old) / scale,
      y: fixedY + ((y - fixedY) * old) / scale,
      scale,
    };
    this.onMove();
  }

  private fit(): void {
    this.moved = undefined;
    this.onMove();
  }
}
