import { formatCount } from "../../common/format.ts";
import type { Scheme } from "../../scheme/options.ts";
import type { Inspection } from "../protocol.ts";
import { byId, onChoice, setOptions, setText } from "./dom.ts";

const SCHEME_NAMES: Record<Scheme["type"], string> = {
  teno: "TENO",
  cweno: "CWENO",
  weno: "WENO",
  linear: "Linear",
};
const ORDERS = ["3", "4", "5", "6", "7"];
/** The key of the case that each control overrides. */
const KEYS = { scheme: "scheme.type", order: "scheme.order", resolution: "mesh.h" };

export function onSetting(change: (key: string, value: string) => void): void {
  for (const [id, key] of Object.entries(KEYS)) onChoice(id, (value) => change(key, value));
}

export function showInspection({ description = "", scheme, resolutions, meshFile }: Inspection): void {
  setText("description", description);
  setOptions("scheme", Object.entries(SCHEME_NAMES), scheme?.type);
  setOptions(
    "order",
    ORDERS.map((order) => [order, order]),
    String(scheme?.order),
  );
  const sizes = resolutions.map(({ h, cells }): [string, string] => [
    h,
    `${formatCount(Number(cells.toPrecision(2)))} cells`,
  ]);
  const own = resolutions.find(({ isChosen }) => isChosen)?.h;
  setOptions("resolution", sizes.length > 0 ? sizes : [["", meshFile ? "From the file" : "–"]], own);
  byId("scheme").disabled = byId("order").disabled = !scheme;
  byId("resolution").disabled = sizes.length === 0;
}
