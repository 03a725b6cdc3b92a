import { drawCuts } from "./cuts.ts";
import type { Drawer } from "./drawing.ts";
import { drawHistories } from "./histories.ts";
import type { PlotKind } from "./options.ts";
import { drawPictures } from "./pictures.ts";
import { drawSpectra } from "./spectra.ts";
import { drawSurfaces } from "./surfaces.ts";

export const DRAWERS: Record<PlotKind, Drawer> = {
  picture: drawPictures,
  line: drawCuts,
  radial: drawCuts,
  history: drawHistories,
  surface: drawSurfaces,
  spectrum: drawSpectra,
};
