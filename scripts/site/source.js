// Puts the project's source in the site, so that About can offer it wherever the site is hosted.

import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { root } from "../shell.js";

const FOLDERS = ["core", "docs", "package", "scripts", "tests", "web", "www"];
const FILES = /^(Cargo\.(toml|lock)|LICENSE|README\.md|CONTRIBUTING\.md|[\w.-]+\.(html|js|json|toml))$/;
const BUILT = /^package\/(lib\/|wasm\/.*\.(js|wasm)$)/;

function archive() {
  const below = (folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((path) => join(folder, path));
  const paths = [...readdirSync(root).filter((name) => FILES.test(name)), ...FOLDERS.flatMap(below)]
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => !BUILT.test(path) && statSync(join(root, path)).isFile());
  return zipSync(
    Object.fromEntries(paths.map((path) => [`setwise/${path}`, readFileSync(join(root, path))])),
  );
}

export const source = {
  name: "setwise-source",
  generateBundle() {
    this.emitFile({ type: "asset", fileName: "source.zip", source: archive() });
  },
};
