// What docs/results/performance.md says of ranks. After `npm run build`, on Linux with two idle cores and Debian's Open MPI:
//   node bench/ranks.js efficiency [repeats] [CASE and options of teno run]
//   node bench/ranks.js size [CASE and options of teno run]
import { loadavg } from "node:os";
import { launcher, Workplace } from "../tests/support/launchers.js";

const [measurement, ...words] = process.argv.slice(2);
const place = new Workplace();
let runs = 0;

async function run(prefix, args) {
  const command = [...prefix, ...place.teno, "run", ...args, "--out", `out${runs++}`, "--json"];
  const { code, stdout, stderr } = await place.start(command, { LP_NUM_THREADS: "1" }).ended;
  if (code !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const percent = (share) => `${(100 * share).toFixed(1)}%`;

async function efficiency([repeats = "3", ...given]) {
  const args = given.length > 0 ? given : ["khi", "--set", "mesh.h=1/200", "--steps", "20"];
  const onCore = (core) => ["taskset", "-c", String(core)];
  const two = [...launcher("openmpi", 2), "sh", "-c", 'exec taskset -c "$OMPI_COMM_WORLD_RANK" "$@"', "sh"];
  const seconds = async (prefix) => (await run(prefix, args)).steppingSeconds;
  // Fills the driver's shader cache.
  for (const prefix of [onCore(0), two]) await run(prefix, [...args, "--steps", "1"]);
  const rows = [];
  for (let repeat = 0; repeat < Number(repeats); repeat++) {
    const [alone, ranks] = [await seconds(onCore(0)), await seconds(two)];
    // Cores that share a cache or a physical core slow each other down with no message between them.
    const sideBySide = Math.max(...(await Promise.all([0, 1].map((core) => seconds(onCore(core))))));
    rows.push({ alone, ranks, sideBySide });
  }
  const efficiencyOver = (name) => percent(median(rows.map((row) => row[name] / (2 * row.ranks))));
  console.table(rows);
  console.log(`Two ranks against one rank on one core: ${efficiencyOver("alone")}`);
  console.log(
    `Against one rank while a second run keeps the other core busy: ${efficiencyOver("sideBySide")}`,
  );
  console.log(`Load average: ${loadavg()[0]}. Well above 2, other work has spoilt these figures.`);
}

async function size(given) {
  const args = [...(given.length > 0 ? given : ["khi", "--set", "mesh.h=1/295"]), "--steps", "0"];
  const { cells, deviceBytes } = await run([], args);
  const { partition } = await run(launcher("openmpi", 4), args);
  const ratio = Math.max(...partition.deviceBytes) / (deviceBytes / 4);
  console.log(`${cells} cells take ${deviceBytes} device bytes on one rank. On four:`, partition);
  console.log(`The largest rank holds ${ratio.toFixed(3)} times a quarter of that.`);
}

try {
  const measure = { efficiency, size }[measurement];
  if (!measure) throw new Error("Say efficiency or size.");
  await measure(words);
} finally {
  place.remove();
}
