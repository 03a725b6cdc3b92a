import { drawCuts } from "./cuts.ts";
import { drawHistories } from "./histories.ts";
import { drawPictures } from "./pictures.ts";

/** What makes each kind of plot from runs, flags and a way to open references. */
export const DRAWERS = { picture: drawPictures, line: drawCuts, radial: drawCuts, history: drawHistories };
