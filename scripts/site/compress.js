// Puts a gzip and a Brotli copy beside each file of the site, for servers that look for them.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { brotliCompress, constants, gzip } from "node:zlib";
import { root } from "../shell.js";

/** The two higher ones take ten times as long. */
const BROTLI_QUALITY = 9;

async function compress(path) {
  const bytes = readFileSync(path);
  const params = { [constants.BROTLI_PARAM_QUALITY]: BROTLI_QUALITY };
  writeFileSync(`${path}.gz`, await promisify(gzip)(bytes, { level: 9 }));
  writeFileSync(`${path}.br`, await promisify(brotliCompress)(bytes, { params }));
}

export function compressSite() {
  const site = join(root, "dist");
  const paths = readdirSync(site, { recursive: true }).filter((path) => /\.(css|html|js|wasm)$/.test(path));
  return Promise.all(paths.map((path) => compress(join(site, path))));
}
