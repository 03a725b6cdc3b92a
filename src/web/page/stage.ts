import type { Remote } from "comlink";
import { formatNumber } from "../../common/format.ts";
import { COLOUR_MAPS, type ColourMapName } from "../../plot/colours.ts";
import { middleOf } from "../../plot/ranges.ts";
import { AXIS_NAMES } from "../../plot/section.ts";
import type { Frame, Look, Outline } from "../protocol.ts";
import type { Session } from "../worker/session.ts";
import { byId, create, onChoice, setOptions, setText } from "./dom.ts";
import { pictureOf, showLegend } from "./legend.ts";
import { Viewport } from "./viewport.ts";

const TOGGLES = ["schlieren", "troubled", "mesh", "levels"];
const PROBE_GAP = 14;

const isPressed = (id: string): boolean => byId(id).ariaPressed === "true";
const chosen = (id: string): string => byId<HTMLSelectElement>(id).value;

/** The picture and the controls of its look. The session draws; this asks for frames and shows them. */
export class Stage {
  private readonly canvas = byId<HTMLCanvasElement>("flow");
  private readonly screen = this.canvas.getContext("bitmaprenderer") as ImageBitmapRenderingContext;
  private readonly slider = byId<HTMLInputElement>("cut-position");
  private readonly viewport = new Viewport(
    this.canvas,
    () => this.ask(),
    () => this.probe(),
  );
  private live: { session: Remote<Session>; outline: Outline; isProbing: boolean } | undefined;
  private shown: (Pick<Frame, "look" | "range" | "moment"> & { label: string }) | undefined;

  constructor() {
    setOptions(
      "colours",
      Object.keys(COLOUR_MAPS).map((name) => [name, name]),
    );
    setOptions(
      "cut-axis",
      AXIS_NAMES.map((name, axis) => [String(axis), `Cut at ${name}`]),
      "2",
    );
    for (const id of ["field", "colours", "cut-axis"]) onChoice(id, () => this.ask());
    this.slider.oninput = (): void => this.ask();
    for (const id of TOGGLES) {
      byId(id).onclick = (): void => {
        byId(id).ariaPressed = String(!isPressed(id));
        byId("colours").disabled = isPressed("schlieren");
        this.ask();
      };
    }
  }

  attach(session: Remote<Session>, outline: Outline): void {
    const { fields, bounds } = outline;
    const earlier = byId<HTMLSelectElement>("field").selectedOptions[0]?.text;
    this.live = { session, outline, isProbing: false };
    setOptions(
      "field",
      fields.map((label, index) => [String(index), label]),
      String(fields.indexOf(earlier)),
    );
    byId("look").disabled = false;
    byId("levels").hidden = !outline.isAdaptive;
    byId("cut").hidden = bounds.length < 3;
    this.ask();
  }

  detach(): void {
    this.live = undefined;
    this.shown = undefined;
    byId("look").disabled = true;
    // The canvas keeps its last frame until it is given another.
    this.canvas.style.visibility = "hidden";
    for (const id of ["legend", "zoom", "probe"]) byId(id).hidden = true;
  }

  show({ image, look, range, moment }: Frame): void {
    if (!this.live) return;
    const field = this.live.outline.fields[look.field];
    this.shown = { look, range, moment, label: look.isSchlieren ? `${field} gradient` : field };
    if (this.canvas.width !== image.width || this.canvas.height !== image.height)
      Object.assign(this.canvas, { width: image.width, height: image.height });
    this.screen.transferFromImageBitmap(image);
    this.canvas.style.visibility = "";
    byId("zoom").hidden = false;
    showLegend(this.shown, this.shown.label);
    this.follow();
    this.probe();
  }

  /** Undefined until there is a frame. */
  async picture(caseName: string): Promise<{ blob: Blob; step: number } | undefined> {
    if (!this.shown) return undefined;
    const { axis, position } = this.shown.look.plane;
    const cut = byId("cut").hidden ? "" : ` on ${AXIS_NAMES[axis]} = ${formatNumber(position)}`;
    const { step, time } = this.shown.moment;
    const title = `${caseName}: ${this.shown.label}${cut} at ${time === undefined ? `step ${step}` : `t = ${formatNumber(time)}`}`;
    return { blob: await pictureOf(this.canvas, this.shown, title), step };
  }

  private get plane(): Look["plane"] {
    const { bounds = [] } = this.live?.outline ?? {};
    if (bounds.length < 3) return { axis: 2, position: 0 };
    const axis = Number(chosen("cut-axis"));
    const [low, high] = bounds[axis];
    const fraction = this.slider.valueAsNumber / Number(this.slider.max);
    return { axis, position: fraction === 0.5 ? middleOf([low, high]) : low + fraction * (high - low) };
  }

  private ask(): void {
    if (!this.live) return;
    const { plane } = this;
    setText("cut-value", formatNumber(plane.position, 3));
    this.viewport.setWindow(this.live.outline.bounds.filter((_, axis) => axis !== plane.axis));
    this.live.session.show({
      field: Number(chosen("field")),
      colours: isPressed("schlieren") ? "grey" : (chosen("colours") as ColourMapName),
      isSchlieren: isPressed("schlieren"),
      showsTroubled: isPressed("troubled"),
      showsMesh: isPressed("mesh"),
      showsLevels: isPressed("levels"),
      plane,
      ...this.viewport.view,
    });
    this.follow();
  }

  /** Moves the last frame to where the next will be, so that the view follows at once however slow a step is. */
  private follow(): void {
    if (!this.shown) return;
    const [then, now] = [this.shown.look, this.viewport.view];
    const { x, y, scale } = now.camera;
    const shift = [scale * (then.camera.x - x), scale * (y - then.camera.y)];
    const zoom = scale / then.camera.scale;
    const stretch = [(zoom * then.width) / now.width, (zoom * then.height) / now.height];
    this.canvas.style.transform = `translate(${shift[0]}px, ${shift[1]}px) scale(${stretch.join()})`;
  }

  private async probe(): Promise<void> {
    const { live, shown, viewport } = this;
    const { pointer } = viewport;
    const readout = byId("probe");
    if (!pointer) readout.hidden = true;
    if (!pointer || !live || !shown || live.isProbing) return;
    const point = viewport.pointAt(pointer);
    live.isProbing = true;
    const value = await live.session.valueAt(...point).catch(() => undefined);
    live.isProbing = false;
    readout.hidden = value === undefined;
    const names = AXIS_NAMES.filter((_, axis) => axis !== shown.look.plane.axis);
    const location = point.map((coordinate, i) => `${names[i]} ${formatNumber(coordinate)}`).join("  ");
    readout.replaceChildren(create("b", {}, `${shown.label} ${formatNumber(value ?? 0, 5)}`), location);
    const room = [viewport.view.width, viewport.view.height];
    const corner = [readout.offsetWidth, readout.offsetHeight].map((size, i) =>
      Math.max(0, pointer[i] + (pointer[i] + size + PROBE_GAP > room[i] ? -size - PROBE_GAP : PROBE_GAP)),
    );
    readout.style.translate = `${corner[0]}px ${corner[1]}px`;
    if (viewport.pointer !== pointer || this.shown !== shown) this.probe();
  }
}
