import { childTexels, meansKernel, placeKernel, splitKernel } from "../../../shaders/adapt/fill.wgsl.ts";
import { halvesKernel, joinHalvesKernel } from "../../../shaders/adapt/jumps.wgsl.ts";
import { linkKernel, sharpnessKernel } from "../../../shaders/adapt/regrid.wgsl.ts";
import { type FaceLayout, faceLayout } from "../../../shaders/flux/face-layout.ts";
import type { Kernel } from "../../../shaders/lib/bindings.wgsl.ts";
import type { CellFormat } from "../../../shaders/reconstruct/links.wgsl.ts";
import { type SourceLayout, sourceLayoutOf } from "../../../shaders/update/source-layout.ts";
import type { Fitter } from "../../adapt/fitter.ts";
import type { Forest } from "../../adapt/forest.ts";
import { wholeDomain } from "../../engine/domain.ts";
import { innerFaceSet, listFaces } from "../../engine/faces.ts";
import { recordLayouts, stateTexels } from "../../engine/layout/record-layout.ts";
import { frameLayout } from "../../engine/layout/side-frames.ts";
import { GpuContext } from "../device/context.ts";
import { maxTableBytes, type Table } from "../device/resources.ts";
import type { GpuOptions } from "../engine.ts";
import { DeviceClock } from "../passes/clock.ts";
import { itemsFitting, MAX_ITEMS } from "../tables/interleave.ts";
import { type Tuning, tuningFor } from "../tuning.ts";
import { recordFitter, TemplateTables } from "./template-tables.ts";

/** What serves the cells of one kind. */
export interface KindTools {
  layout: CellFormat;
  templates: TemplateTables;
  kernels: Record<"link" | "sharpness" | "split" | "halves", Kernel>;
}

/** All on the device's side that outlasts a grid. */
export class Toolkit {
  readonly options: GpuOptions;
  readonly tuning: Tuning;
  readonly context: GpuContext;
  readonly clock: DeviceClock;
  readonly maxBytes: number;
  /** Each kind's cells lie in one chunk. */
  readonly maxCells: number;
  readonly kinds: KindTools[] = [];
  readonly fitter: Fitter<Uint32Array>;
  readonly kernels: Record<"means" | "place" | "joinHalves", Kernel>;
  readonly transforms: Table;
  readonly innerFaces: FaceLayout;
  /** Their sets have the roots' sides. */
  readonly boundaryFaces: FaceLayout[];
  readonly sources: SourceLayout;

  constructor({ problem, transforms }: Forest, options: GpuOptions) {
    const tuning = tuningFor(options.adapter, options);
    this.options = options;
    // A regrid moves the cells, and coarse ones at rest cost little.
    this.tuning = { ...tuning, sleep: "off" };
    this.context = new GpuContext(options.device, tuning.storage, "Lower adapt.max-cells or adapt.levels.");
    this.clock = new DeviceClock(this.context, problem);
    this.maxBytes = maxTableBytes(options.device, tuning.storage);
    const given = Object.values(recordLayouts(problem, problem.plans, true));
    for (const each of given) {
      const layout = {
        ...each,
        texels: each.texels + childTexels(each),
        keepsFaces: each.keepsFaces && tuning.keepsFaces,
        isWide: true,
        sparesRegisters: tuning.sparesRegisters,
        isSorted: tuning.sleep === "lists",
      };
      this.kinds[layout.plan.kind] = {
        layout,
        templates: new TemplateTables(this.context, layout, this.maxBytes),
        kernels: {
          link: linkKernel(layout),
          sharpness: sharpnessKernel(problem, layout),
          split: splitKernel(problem, layout),
          halves: halvesKernel(problem, layout),
        },
      };
    }
    const [{ pointsPerSide }] = given;
    const cellTexels = given.flatMap(({ linkTexels, plan }) => [
      linkTexels + frameLayout(plan).texels + plan.faceCount,
      plan.faceCount * pointsPerSide * stateTexels(problem),
    ]);
    this.maxCells = Math.min(MAX_ITEMS, itemsFitting(this.maxBytes / 2, Math.max(...cellTexels)));
    this.fitter = recordFitter(
      problem,
      this.kinds.map(({ layout }) => layout),
    );
    this.kernels = {
      means: meansKernel(problem),
      place: placeKernel(problem),
      joinHalves: joinHalvesKernel(problem),
    };
    this.transforms = this.context.resources.filledTable(
      new Uint32Array(Float32Array.from(transforms.flat()).buffer),
    );
    this.innerFaces = faceLayout(
      innerFaceSet(problem, problem.mesh.curves !== undefined),
      2,
      pointsPerSide,
      true,
    );
    this.boundaryFaces = listFaces(problem, wholeDomain(problem.mesh), new Int32Array()).map((set) =>
      faceLayout(set, 2, pointsPerSide, true),
    );
    this.sources = sourceLayoutOf(problem);
  }

  get bytes(): number {
    return this.kinds.reduce(
      (sum, { templates }) => sum + templates.resources.bytes,
      this.context.resources.bytes,
    );
  }

  destroy(): void {
    this.context.resources.destroy();
    for (const { templates } of Object.values(this.kinds)) templates.resources.destroy();
  }
}
