// Builds the WebAssembly modules, the npm package in package/lib, and the site in dist.

import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { MODULES } from "./modules.js";
import { buildBinder, ensureNodePackages, ensureWasmToolchain } from "./setup.js";
import { fail, root, runPackage } from "./shell.js";
import { compressSite } from "./site/compress.js";

const startedAt = Date.now();
const titles = Object.values(MODULES).map(({ title }) => title);
let remaining = ["the tools", ...titles, "the page"];

/** Says what is being built, and what remains. */
function tell(current) {
  const later = remaining.filter((title) => !current.includes(title));
  const clock = new Date(Date.now() - startedAt).toISOString().slice(14, 19);
  const rest = later.length > 0 ? `; still to come: ${later.join(", ")}` : "";
  console.error(`[${clock}] Building ${current.join(" and ")}${rest}`);
}

function finish(title) {
  remaining = remaining.filter((other) => other !== title);
}

/** Linking uses one core, so the small modules are built while the fast one is. */
async function buildModules() {
  const names = Object.keys(MODULES);
  const lanes = [false, true].map((isSmall) => names.filter((name) => MODULES[name].isSmall === isSmall));
  const tellLanes = () => {
    const current = lanes.flatMap((lane) => lane.slice(0, 1)).map((name) => MODULES[name].title);
    if (current.length > 0) tell(current);
  };
  const buildLane = async (lane) => {
    const child = fork(join(root, "scripts", "build-engine.js"), [...lane], {
      stdio: ["ignore", 2, 2, "ipc"],
    });
    child.on("message", () => {
      finish(MODULES[lane.shift()].title);
      tellLanes();
    });
    const [status] = await once(child, "exit");
    return status === 0;
  };
  tellLanes();
  const reminder = setInterval(tellLanes, 30_000);
  const outcomes = await Promise.all(lanes.map(buildLane));
  clearInterval(reminder);
  if (outcomes.includes(false)) fail("The engine could not be built.");
}

tell(["the tools"]);
const binder = buildBinder();
ensureNodePackages();
ensureWasmToolchain();
await binder;
finish("the tools");
await buildModules();
tell(["the page"]);
runPackage("tsc", ["--project", "package"]);
runPackage("vite", ["build", "--logLevel", "warn"]);
await compressSite();
