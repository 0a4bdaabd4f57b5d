// How the page looks: light or dark, large type, the sizes of its panes, or compact inside another page.

import { signal } from "@preact/signals";
import { read, write } from "../storage/web-storage.js";

const KEY = "setwise.settings";
const root = document.documentElement;

/** Each is a setting, and the variable of the styles that holds it, in per cent of the page. */
const SIZES = ["lesson-width", "pane-width", "lesson-pane-width", "pane-height"] as const;
export type Size = (typeof SIZES)[number];
export const SMALLEST_SIZE = 15;
export const LARGEST_SIZE = 75;

export const isEmbedded = new URLSearchParams(location.search).has("embed");
export const isPresenting = signal(false);

function remember(change: object): void {
  if (!isEmbedded) write(KEY, { ...read(KEY), version: 1, ...change });
}

function applySize(size: Size, share: unknown): number | undefined {
  const isValid = typeof share === "number" && Number.isFinite(share);
  const kept = isValid
    ? Math.min(LARGEST_SIZE, Math.max(SMALLEST_SIZE, Math.round(10 * share) / 10))
    : undefined;
  root.style.setProperty(`--chosen-${size}`, kept === undefined ? null : `${kept}%`);
  return kept;
}

export function applyAppearance(): void {
  const settings = read(KEY) ?? {};
  if (settings.theme === "light" || settings.theme === "dark") root.dataset.theme = settings.theme;
  root.classList.toggle("embedded", isEmbedded);
  if (isEmbedded) return;
  isPresenting.value = root.classList.toggle("presenting", settings.isPresenting === true);
  for (const size of SIZES) applySize(size, settings[size]);
}

/** Without a share, the pane goes back to its usual size. */
export function resize(size: Size, share: number | undefined): void {
  remember({ [size]: applySize(size, share) });
}

/** Going back to the system's theme follows the system again. */
export function toggleTheme(): void {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const next = (root.dataset.theme ?? system) === "dark" ? "light" : "dark";
  if (next === system) delete root.dataset.theme;
  else root.dataset.theme = next;
  remember({ theme: root.dataset.theme });
}

export function togglePresenting(): void {
  isPresenting.value = root.classList.toggle("presenting");
  remember({ isPresenting: isPresenting.peek() || undefined });
}
