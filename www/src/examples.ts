// The examples, which are the files of www/examples. A file's first line is its title, and the files
// that it loads lie beside it.

import { calculusOfFile } from "./calculi.js";
import type { Job } from "./engine/protocol.js";

interface Example {
  readonly group: string;
  readonly title: string;
  readonly job: Job;
}

const texts = import.meta.glob<string>("../examples/*/*", { query: "?raw", import: "default", eager: true });
const entries = Object.entries(texts).sort();
const fileName = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

/** `2-XML/…` is in the second group, which is called "XML". */
function describe([path, source]: [string, string]): Example[] {
  const calculus = calculusOfFile(path)?.name;
  if (calculus === undefined) return [];
  const loaded = entries.filter(([other]) => source.includes(`"${fileName(other)}"`));
  const files = new Map(loaded.map(([other, text]) => [fileName(other), new TextEncoder().encode(text)]));
  const group = path.split("/").at(-2)?.replace(/^\d+-/, "").replaceAll("-", " ") ?? "";
  return [
    {
      group,
      title: /^(?:\(\*|--) (.*?)\.?\n/.exec(source)?.[1] ?? fileName(path),
      job: { calculus, source, files },
    },
  ];
}

export const EXAMPLES: readonly Example[] = entries.flatMap(describe);
