import type { Glue } from "./glue.js";

export function createGlue(): Glue;
