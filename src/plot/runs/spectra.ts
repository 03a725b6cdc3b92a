import { energySpectrum } from "../../analysis/spectrum.ts";
import { drawCharts } from "./charts.ts";
import { captions, type Drawing, listed, loadSnapshots, type Surroundings, timeNotices } from "./drawing.ts";
import type { PlotRequest } from "./request.ts";
import type { Loaded, Run } from "./run.ts";
import type { Series } from "./series.ts";

function spectrumSeries(loaded: Loaded, label: string): Series {
  const { wavenumbers, energies } = energySpectrum(loaded);
  return {
    label,
    file: loaded.file,
    time: loaded.snapshot.time,
    kind: "line",
    x: wavenumbers,
    columns: [energies],
  };
}

export async function drawSpectra(
  runs: readonly Run[],
  request: PlotRequest,
  surroundings: Surroundings,
): Promise<Drawing> {
  const loaded = await loadSnapshots(runs, request.time);
  const { caseName, time, labels } = captions(runs, loaded, request);
  const notices = timeNotices(loaded, request.time);
  return drawCharts(request, surroundings, {
    kind: "spectrum",
    title: listed(caseName, time),
    xName: "wavenumber",
    fields: [{ names: ["energy", "E"], label: "kinetic energy, E(k)" }],
    series: loaded.map((run, index) => spectrumSeries(run, labels[index])),
    notices,
    seriesOf: async (run, label) => {
      const reference = await run.snapshot(loaded[0].snapshot.time);
      notices.push(...timeNotices([reference], loaded[0].snapshot.time));
      return spectrumSeries(reference, label);
    },
  });
}
