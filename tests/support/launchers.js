import { spawn, spawnSync } from "node:child_process";
import { chmodSync, cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** Open MPI will not run as root, which CI containers are. */
const USER = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};

/** Keeps both MPI libraries to shared memory and the loopback interface, whichever launcher starts them. */
const LOCAL_ONLY = { OMPI_MCA_btl: "self,vader", OMPI_MCA_oob_tcp_if_include: "lo", UCX_TLS: "self,sm" };

/** As Debian names them. */
export const LAUNCHERS = {
  openmpi: "mpiexec.openmpi --oversubscribe --bind-to none",
  mpich: "mpiexec.mpich -launcher fork -hosts 127.0.0.1 -iface lo",
};

/** A scratch folder in which to start the built `teno`, with or without a launcher. */
export class Workplace {
  folder = mkdtempSync(join(tmpdir(), "teno-ranks-"));

  constructor() {
    chmodSync(this.folder, 0o777);
    const isReadable = spawnSync("test", ["-r", join(ROOT, "package.json")], USER).status === 0;
    const root = isReadable ? ROOT : join(this.folder, "package");
    for (const part of isReadable ? [] : ["package.json", "dist", "cases", "node_modules"]) {
      cpSync(join(ROOT, part), join(root, part), { recursive: true });
    }
    this.teno = [process.execPath, join(root, "dist/src/cli/main.js")];
  }

  /** `stepping` resolves when the run has announced its start, and `ended` with how it ended. */
  start([command, ...args], variables = {}) {
    const env = {
      ...process.env,
      ...LOCAL_ONLY,
      HOME: this.folder,
      XDG_CACHE_HOME: this.folder,
      ...variables,
    };
    const child = spawn(command, args, { ...USER, cwd: this.folder, env, stdio: ["ignore", "pipe", "pipe"] });
    const output = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"]) {
      child[name].setEncoding("utf8").on("data", (text) => {
        output[name] += text;
      });
    }
    const ended = new Promise((resolve, reject) => {
      child.on("error", reject).on("close", (code) => resolve({ code, ...output }));
    });
    const announced = new Promise((resolve) => {
      child.stderr.on("data", () => output.stderr.includes("back end") && resolve());
    });
    return { child, stepping: Promise.race([announced, ended]), ended };
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true });
  }
}

export const launcher = (name, ranks) => [...LAUNCHERS[name].split(" "), "-n", String(ranks)];
