// The format of permalinks, which docs/page.md describes.
//
// Invariant: a link of any released version opens whole. One that does not check out opens nothing.

import { deflateSync, Inflate } from "fflate";
import type { Job } from "../engine/protocol.js";
import { fromBase64, toBase64 } from "./base64.js";

/** Version 2 adds lessons. A link without any stays at version 1, which older pages can open too. */
const VERSION = 2;
const LARGEST_PAYLOAD = 16 << 20;
/** Deflate expands at most a thousandfold, so a slice cannot overshoot the bound by much. */
const SLICE = 1024;
const NEWLINE = 10;

export interface View {
  readonly tab?: string;
  readonly phrase?: number;
  readonly step?: number;
  readonly force?: boolean;
  readonly cursor?: readonly number[];
}

export interface Link {
  readonly job: Job;
  readonly view: View;
  /** The Markdown of a teacher's lessons. */
  readonly lessons?: string;
}

export class LinkError extends Error {}

/** 32-bit FNV-1a. */
function checksum(text: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

function joined(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** The fragment, without its `#`. */
export function encodeLink({ job: { calculus, source, files }, view, lessons }: Link): string {
  const sizes = files.size > 0 ? [...files].map(([name, bytes]) => [name, bytes.length]) : undefined;
  const header = JSON.stringify({ calculus, ...view, files: sizes, source, lessons });
  const payload = joined([new TextEncoder().encode(`${header}\n`), ...files.values()]);
  if (payload.length > LARGEST_PAYLOAD)
    throw new LinkError("This is too large for a link: the limit is 16 MB.");
  const data = toBase64(deflateSync(payload, { level: 9 }));
  return `v${lessons === undefined ? 1 : VERSION}.${data}.${checksum(data)}`;
}

function inflated(bytes: Uint8Array): Uint8Array {
  const parts: Uint8Array[] = [];
  let size = 0;
  const inflater = new Inflate((part) => {
    parts.push(part);
    size += part.length;
  });
  for (let start = 0; start < bytes.length; start += SLICE) {
    inflater.push(bytes.subarray(start, start + SLICE), start + SLICE >= bytes.length);
    if (size > LARGEST_PAYLOAD)
      throw new LinkError("This link holds more than the limit of 16 MB, so it was not opened.");
  }
  return joined(parts);
}

const isCount = (value: unknown): value is number =>
  Number.isInteger(value) && Number(value) >= 0 && Number(value) < 2 ** 31;

function parsed(payload: Uint8Array): Link {
  let offset = payload.indexOf(NEWLINE) + 1;
  const header: Record<string, unknown> = JSON.parse(new TextDecoder().decode(payload.subarray(0, offset)));
  const { calculus, source, tab, phrase, step, force, cursor, lessons } = header;
  if (typeof calculus !== "string" || typeof source !== "string") throw new TypeError("no program");
  const files = new Map<string, Uint8Array>();
  for (const [name, size] of (header.files ?? []) as unknown[][]) {
    if (typeof name !== "string" || !isCount(size) || offset + size > payload.length)
      throw new TypeError("bad file");
    files.set(name, payload.slice(offset, offset + size));
    offset += size;
  }
  const view: View = {
    tab: typeof tab === "string" ? tab : undefined,
    phrase: isCount(phrase) ? phrase : undefined,
    step: isCount(step) ? step : undefined,
    force: force === true,
    cursor: Array.isArray(cursor) && cursor.length === 4 && cursor.every(isCount) ? cursor : undefined,
  };
  return {
    job: { calculus, source, files },
    view,
    lessons: typeof lessons === "string" ? lessons : undefined,
  };
}

export function decodeLink(fragment: string): Link {
  // Chat programs add tracking parameters and punctuation at the end, so what follows the checksum is ignored.
  const [, version, data = "", sum] = /^v(\d+)\.(?:([\w-]*)\.([0-9a-f]{8}))?/.exec(fragment) ?? [];
  if (Number(version) > VERSION)
    throw new LinkError("This link was made by a newer Setwise. Reload the page to update it.");
  try {
    if (sum !== checksum(data)) throw new TypeError("wrong checksum");
    return parsed(inflated(fromBase64(data)));
  } catch (error) {
    if (error instanceof LinkError) throw error;
    throw new LinkError(
      "This link is damaged or was cut short, so it could not be opened. Ask for it again.",
    );
  }
}

export interface LessonPlace {
  readonly folder?: string;
  /** For practice. Empty if the link leaves it to chance. */
  readonly seed?: string;
  /** Empty if the link does not name one. */
  readonly id: string;
}

/** The `course=…&lesson=…` or `practice=…&lesson=…` that a fragment consists of, or that follows its checksum. */
export function lessonPlace(fragment: string): LessonPlace | undefined {
  const fields = new URLSearchParams(fragment);
  if (!fields.has("course") && !fields.has("lesson") && !fields.has("practice")) return undefined;
  const name = (field: string): string =>
    /^[\p{Alphabetic}\p{N}-]*/u.exec(fields.get(field)?.toLowerCase() ?? "")?.[0] ?? "";
  const id = name("lesson");
  if (fields.has("practice")) return { seed: name("practice"), id };
  return { folder: fields.get("course")?.replace(/[.,;:!?)\]>]+$/, "") || undefined, id };
}
