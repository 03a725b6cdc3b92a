import type { Failure } from "../protocol.ts";
import { byId, create, setText } from "./dom.ts";

export type Action = [label: string, act: () => void];

interface Advice {
  title: string;
  /** Takes the place of a message that speaks of the command line's options. */
  cause?: string;
  remedy?: string;
  offers?: "edit" | "retry";
}

/** By the error's name. */
const ADVICE: Record<string, Advice> = {
  InputError: { title: "The case cannot run as it is", offers: "edit" },
  BreakdownError: { title: "The solution broke down", offers: "edit" },
  NoAdapterError: {
    title: "This browser offers no WebGPU",
    cause: "The solver runs on your GPU, which a page can reach only through WebGPU.",
    remedy:
      "Open this page over https or on localhost, in a current Chrome, Edge, Firefox or Safari, with hardware " +
      "acceleration on. On Linux, Chrome may need chrome://flags/#enable-unsafe-webgpu. " +
      "The command teno run needs no browser and no GPU.",
  },
  DeviceLostError: {
    title: "The GPU device was lost",
    cause: "The browser or the graphics driver took the device away, and the run's state with it.",
    remedy: "Start again. If it keeps happening, choose a lower resolution or update the graphics driver.",
    offers: "retry",
  },
  TooLargeError: {
    title: "The mesh is too large for a page",
    remedy: "Choose a lower resolution or a coarser mesh, or run this case with the command teno run.",
    offers: "edit",
  },
  DeviceError: {
    title: "This GPU cannot run the case",
    remedy: "Choose a lower resolution or order, or close other pages that use the GPU.",
    offers: "retry",
  },
};

const UNFORESEEN: Advice = {
  title: "Something went wrong",
  remedy: "Start again, or reload the page.",
  offers: "retry",
};

export function adviceFor({ name, message }: Failure): Advice {
  const isOutOfMemory = name === "RangeError" && /alloc|memory|array length/i.test(message);
  return { cause: message, ...(ADVICE[isOutOfMemory ? "TooLargeError" : name] ?? UNFORESEEN) };
}

export function showFailure(failure: Failure, actions: Action[]): void {
  const { title, cause = "", remedy = "" } = adviceFor(failure);
  setText("failure-title", title);
  byId("failure-cause").replaceChildren(...cause.split("\n").map((line) => create("p", {}, line)));
  setText("failure-remedy", remedy);
  const buttons = actions.map(([label, onclick], index) =>
    create("button", { type: "button", className: index === 0 ? "primary" : "", onclick }, label),
  );
  byId("failure-actions").replaceChildren(...buttons);
  byId("failure").hidden = false;
}

export function hideFailure(): void {
  byId("failure").hidden = true;
}
