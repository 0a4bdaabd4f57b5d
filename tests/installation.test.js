// The npm package from a tarball, in an empty folder, on a machine without Rust.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { findOnPath, root } from "../scripts/shell.js";

const scratch = mkdtempSync(join(tmpdir(), "setwise-install-"));
const [cwd, tools] = [join(scratch, "project"), join(scratch, "bin")];
const options = { cwd, encoding: "utf8", env: { ...process.env, PATH: tools } };

before(() => {
  for (const folder of [cwd, tools]) mkdirSync(folder);
  for (const name of ["node", "npm", "npx", "sh"])
    symlinkSync(realpathSync(name === "node" ? process.execPath : findOnPath(name)), join(tools, name));
  const tarball = execFileSync(
    "npm",
    ["pack", "--silent", "--ignore-scripts", "--pack-destination", scratch],
    { cwd: root, encoding: "utf8" },
  );
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  execFileSync(
    "npm",
    [
      "install",
      "--silent",
      "--prefer-offline",
      "--no-audit",
      join(scratch, tarball.trim().split("\n").at(-1)),
    ],
    options,
  );
});
after(() => rmSync(scratch, { recursive: true }));

test("it is imported, with its type declarations", () => {
  writeFileSync(
    join(cwd, "main.ts"),
    `import { load, type Report } from "setwise";
    const report: Report = (await load()).run("#check Int <= 0", { calculus: "cduce", limits: { steps: 9 } });
    // @ts-expect-error: a witness is text
    const wrong: number = report.results[0]?.witness;
    console.log(wrong);`,
  );
  const flags = ["--strict", "--module", "nodenext", "--target", "es2022", "main.ts"];
  execFileSync("node", [join(root, "node_modules/typescript/bin/tsc"), ...flags], options);
  assert.equal(execFileSync("node", ["main.js"], options), "1\n");
});

test("npx serves the page on loopback", async () => {
  const server = spawn("npx", ["--no", "setwise-playground"], {
    ...options,
    env: { ...options.env, PORT: "0" },
    detached: true,
  });
  try {
    const [address] = /http:\/\/127\.0\.0\.1:\d+\//.exec(String(await once(server.stdout, "data")));
    const page = await (await fetch(address)).text();
    const script = await fetch(new URL(/src="(.*?\.js)"/.exec(page)[1], address));
    assert.match(await script.text(), /\.wasm/);
  } finally {
    process.kill(-server.pid);
  }
});
