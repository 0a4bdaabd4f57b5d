// npm runs this before it packs the package, and when it installs it from a git URL.

import { realpathSync } from "node:fs";
import { root } from "./shell.js";

// It also does after `npm install` in a checkout, where nobody has asked for a build yet.
const isInCheckout = realpathSync(process.env.INIT_CWD ?? root) === realpathSync(root);
if (!(isInCheckout && ["install", "ci", "update"].includes(process.env.npm_command)))
  await import("./build.js");
