import type { Kernel } from "../../../shaders/lib/bindings.wgsl.ts";
import { isAtJump } from "../../adapt/leaf-problem.ts";
import type { Range } from "../../common/algebra.ts";
import { GpuContext } from "../../gpu/device/context.ts";
import { Resources } from "../../gpu/device/resources.ts";
import type { GpuEngine } from "../../gpu/engine.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { COLOUR_MAPS, pixelOf } from "../../plot/colours.ts";
import type { Problem } from "../../scheme/problem.ts";
import type { Frame, Look } from "../protocol.ts";
import { drawnFields } from "./fields.ts";
import { COLOUR_KERNEL, PALETTE_SIZE, RENDER_SHADER, valueKernel, WORKGROUP } from "./shaders.ts";
import { neighbourTable, Sheet } from "./sheet.ts";

const FORMAT = "rgba8unorm";

interface Lines {
  buffer: GPUBuffer;
  count: number;
}

/** What is drawn. A mesh that adapts has another engine and problem after each regrid. */
export type Subject = () => { engine: GpuEngine; problem: Problem };

/** A sheet with what the device holds for it. */
interface LoadedSheet {
  key: string;
  mesh: Mesh;
  sheet: Sheet;
  resources: Resources;
  buffers: Record<"corners" | "localIndices" | "values" | "colours", GPUBuffer>;
  /** Each of these is made when it is first shown. */
  edges?: Lines;
  jumps?: Lines;
  neighbours?: { buffer: GPUBuffer; count: number };
}

/** Draws an engine's state from where it lies on the device. Only the colour bar's ends and a probed value come back. */
export class Painter {
  readonly labels: string[];
  private readonly subject: Subject;
  private readonly context: GpuContext;
  private readonly valueKernel: Kernel;
  private readonly canvas = new OffscreenCanvas(1, 1);
  private readonly surface = this.canvas.getContext("webgpu") as GPUCanvasContext;
  private readonly buffers: Record<"settings" | "extremes" | "palette" | "bar" | "camera", GPUBuffer>;
  private readonly readbacks: Record<"bar" | "probe", GPUBuffer>;
  private readonly pipelines: Record<
    "fill" | "edge" | "jump",
    { pipeline: GPURenderPipeline; group: GPUBindGroup }
  >;
  private loaded: LoadedSheet | undefined;
  private colours = "";

  constructor(subject: Subject) {
    const { problem, context: solver } = subject().engine.workspace;
    const { device, storage } = solver;
    const fields = drawnFields(problem);
    this.subject = subject;
    this.labels = fields.map(({ label }) => label);
    this.valueKernel = valueKernel(problem, fields);
    this.context = new GpuContext(device, storage, "There is no room to draw it. Use fewer cells.");
    const { resources, errorScope } = this.context;
    this.buffers = {
      settings: resources.buffer(16),
      extremes: resources.buffer(8),
      palette: resources.buffer(4 * PALETTE_SIZE),
      bar: resources.buffer(8),
      camera: resources.buffer(32),
    };
    this.readbacks = { bar: resources.readback(8), probe: resources.readback(4) };

    this.pipelines = errorScope.run(() => {
      const module = device.createShaderModule({ code: RENDER_SHADER });
      const make = (entryPoint: string, topology: GPUPrimitiveTopology) => {
        const buffers: GPUVertexBufferLayout[] = [
          { arrayStride: 8, attributes: [{ shaderLocation: 0, offset: 0, format: "float32x2" }] },
          { arrayStride: 4, attributes: [{ shaderLocation: 1, offset: 0, format: "unorm8x4" }] },
        ];
        const pipeline = device.createRenderPipeline({
          layout: "auto",
          vertex: { module, entryPoint, buffers },
          primitive: { topology },
          fragment: { module, targets: [{ format: FORMAT }] },
        });
        const entries = [{ binding: 0, resource: { buffer: this.buffers.camera } }];
        return {
          pipeline,
          group: device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }),
        };
      };
      return {
        fill: make("fill", "triangle-list"),
        edge: make("edge", "line-list"),
        jump: make("jump", "line-list"),
      };
    });
  }

  /** Call it between the solver's batches. */
  async draw(look: Look): Promise<Omit<Frame, "moment">> {
    const loaded = this.load(look.plane);
    this.colour(loaded, look);
    this.render(loaded, look);
    const image = this.canvas.transferToImageBitmap();
    const ends = (bytes: ArrayBuffer): Range => [...new Float32Array(bytes, 0, 2)] as Range;
    return { image, look, range: await this.context.read(this.buffers.bar, this.readbacks.bar, ends) };
  }

  /** What the last frame showed at a point. Calls must not overlap. */
  async valueAt(x: number, y: number): Promise<number | undefined> {
    const { loaded, context } = this;
    const { probe } = this.readbacks;
    const triangle = loaded?.sheet.triangleAt(x, y) ?? -1;
    if (!loaded || triangle < 0) return undefined;
    context.submit((encoder) => encoder.copyBufferToBuffer(loaded.buffers.values, 4 * triangle, probe, 0, 4));
    await context.errorScope.wait(probe.mapAsync(GPUMapMode.READ));
    const [value] = new Float32Array(probe.getMappedRange());
    probe.unmap();
    return value;
  }

  private load(plane: Look["plane"]): LoadedSheet {
    const { engine, problem } = this.subject();
    const { domain } = engine;
    const key = `${plane.axis} ${plane.position}`;
    if (this.loaded?.key === key && this.loaded.mesh === problem.mesh) return this.loaded;
    this.loaded?.resources.destroy();
    const { device, errorScope, storage } = this.context;
    const resources = new Resources(device, errorScope, storage);
    const sheet = new Sheet(problem.mesh, plane);
    const buffers = {
      corners: resources.buffer(sheet.corners.byteLength, GPUBufferUsage.VERTEX),
      localIndices: resources.filledBuffer(
        new Uint32Array(sheet.cells).map((cell) => domain.localIndices[cell]),
      ),
      values: resources.buffer(4 * sheet.cells.length),
      colours: resources.buffer(12 * sheet.cells.length, GPUBufferUsage.VERTEX),
    };
    resources.write(buffers.corners, 0, new Uint32Array(sheet.corners.buffer));
    this.loaded = { key, mesh: problem.mesh, sheet, resources, buffers };
    return this.loaded;
  }

  private colour(loaded: LoadedSheet, look: Look): void {
    const { context, buffers } = this;
    const { engine, problem } = this.subject();
    const { domain, cells } = engine.workspace;
    const triangles = loaded.sheet.cells.length;
    if (look.isSchlieren && !loaded.neighbours) {
      const { words, count } = neighbourTable(problem, domain, loaded.sheet.cells);
      loaded.neighbours = { buffer: loaded.resources.filledBuffer(words), count };
    }
    if (look.colours !== this.colours) {
      const shade = (index: number): number => pixelOf(COLOUR_MAPS[look.colours](index / (PALETTE_SIZE - 1)));
      context.resources.write(
        buffers.palette,
        0,
        new Uint32Array(PALETTE_SIZE).map((_, index) => shade(index)),
      );
      this.colours = look.colours;
    }
    if (look.showsTroubled) engine.flagTroubled();
    const neighbours = look.isSchlieren ? loaded.neighbours : undefined;
    const settings = [triangles, look.field, neighbours?.count ?? 0, Number(look.showsTroubled)];
    context.resources.write(buffers.settings, 0, Uint32Array.from(settings));
    context.resources.write(buffers.extremes, 0, new Uint32Array(2));
    const bound = {
      ...buffers,
      ...loaded.buffers,
      current: cells.current,
      flags: cells.flags,
      // Unread without schlieren, but something must be bound.
      neighbours: neighbours?.buffer ?? buffers.palette,
    };
    const workgroups = Math.max(1, Math.ceil(triangles / WORKGROUP));
    context.enqueue(
      [this.valueKernel, COLOUR_KERNEL].map((kernel) => context.bind(kernel, bound, [workgroups, 1])),
    );
  }

  private render(
    loaded: LoadedSheet,
    { camera, width, height, pixelRatio, showsMesh, showsLevels }: Look,
  ): void {
    const { context, canvas } = this;
    const { sheet, resources, buffers } = loaded;
    const ratio = Math.min(pixelRatio, context.device.limits.maxTextureDimension2D / Math.max(width, height));
    const size = [width, height].map((length) => Math.max(1, Math.round(ratio * length)));
    if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
    const centre = [camera.x, camera.y].map((value, axis) => (value - sheet.origin[axis]) / sheet.unit);
    const scale = [width, height].map((length) => (2 * camera.scale * sheet.unit) / length);
    // Edges fade where they would hide the cells.
    const ink = Math.min(0.55, 0.2 + (ratio * camera.scale * sheet.cellSize) / 40);
    resources.write(
      this.buffers.camera,
      0,
      new Uint32Array(Float32Array.of(...centre, ...scale, ink).buffer),
    );
    const lines = (corners: Uint32Array): Lines => {
      const buffer = resources.buffer(corners.byteLength, GPUBufferUsage.INDEX);
      resources.write(buffer, 0, corners);
      return { buffer, count: corners.length };
    };
    if (showsMesh) loaded.edges ??= lines(sheet.edges);
    if (showsLevels) loaded.jumps ??= lines(sheet.edges.filter((_, at) => isAtJump(loaded.mesh, at >> 1)));
    // In Firefox, taking a frame from the canvas also takes its configuration.
    this.surface.configure({ device: context.device, format: FORMAT, alphaMode: "premultiplied" });
    context.submit((encoder) => {
      const view = this.surface.getCurrentTexture().createView();
      const pass = encoder.beginRenderPass({
        colorAttachments: [{ view, loadOp: "clear", storeOp: "store" }],
      });
      const use = (name: keyof Painter["pipelines"]): void => {
        pass.setPipeline(this.pipelines[name].pipeline);
        pass.setBindGroup(0, this.pipelines[name].group);
      };
      pass.setVertexBuffer(0, buffers.corners);
      pass.setVertexBuffer(1, buffers.colours);
      use("fill");
      pass.draw(3 * sheet.cells.length);
      for (const [name, shown] of [
        ["edge", showsMesh && loaded.edges],
        ["jump", showsLevels && loaded.jumps],
      ] as const) {
        if (!shown) continue;
        use(name);
        pass.setIndexBuffer(shown.buffer, "uint32");
        pass.drawIndexed(shown.count);
      }
      pass.end();
    });
  }
}
