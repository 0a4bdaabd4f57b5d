// The examples, which are the files of www/examples. A file's first comment starts with its title.

export interface Example {
  readonly id: string;
  readonly group: string;
  readonly title: string;
  readonly source: string;
}

const texts = import.meta.glob<string>("../examples/*/*", { query: "?raw", import: "default", eager: true });

/** `2-xml/…` is the second group, and is called "xml". */
function describe([path, source]: [string, string]): Example {
  const [folder = "", file = ""] = path.split("/").slice(-2);
  const title = /^\(\* (.*?)[.?](?=\s)\??/.exec(source)?.[0].slice(3).replace(/\.$/, "") ?? file;
  return { id: file, group: folder.replace(/^\d+-/, "").replaceAll("-", " "), title, source };
}

export const EXAMPLES: readonly Example[] = Object.entries(texts).sort().map(describe);
