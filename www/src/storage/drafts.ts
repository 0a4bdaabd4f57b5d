// The format of drafts, which docs/page.md describes. Each has a key of its own.
//
// Invariant: a draft that cannot be read, such as one from a newer version, is left untouched.

import type { Job } from "../engine/protocol.js";
import { fromBase64, toBase64 } from "./base64.js";
import { keys, read, write } from "./web-storage.js";

const VERSION = 1;
const PREFIX = "setwise.draft.";
/** More than this never fits in a browser's storage, so it is not worth encoding. */
const LARGEST_FILES = 4 << 20;

export interface Draft {
  readonly key: string;
  readonly savedAt: number;
  readonly job: Job;
}

export const newDraftKey = (): string => PREFIX + toBase64(crypto.getRandomValues(new Uint8Array(9)));

export function readDraft(key: string): Draft | undefined {
  const { version, savedAt, calculus, source, files } = read(key) ?? {};
  if (version !== VERSION || typeof calculus !== "string" || typeof source !== "string") return undefined;
  try {
    const decoded = (files as [string, string][]).map(
      ([name, text]) => [String(name), fromBase64(text)] as const,
    );
    return { key, savedAt: Number(savedAt) || 0, job: { calculus, source, files: new Map(decoded) } };
  } catch {
    return undefined;
  }
}

/** The latest first. */
export function listDrafts(): Draft[] {
  const drafts = keys().flatMap((key) => (key.startsWith(PREFIX) && readDraft(key)) || []);
  return drafts.sort((left, right) => right.savedAt - left.savedAt);
}

const encodedFiles = new WeakMap<Job["files"], string[][]>();

/** Says how much could be kept. The text matters most, so it is tried alone if the files do not fit. */
export function writeDraft(key: string, { calculus, source, files }: Job): "all" | "text" | "nothing" {
  const store = (files: string[][]): boolean =>
    write(key, { version: VERSION, savedAt: Date.now(), calculus, source, files });
  if ([...files.values()].reduce((sum, bytes) => sum + bytes.length, 0) <= LARGEST_FILES) {
    const encoded = encodedFiles.get(files) ?? [...files].map(([name, bytes]) => [name, toBase64(bytes)]);
    encodedFiles.set(files, encoded);
    if (store(encoded)) return "all";
  }
  return files.size > 0 && store([]) ? "text" : "nothing";
}
