// How the page looks: light or dark, large type, or compact inside another page.

import { signal } from "@preact/signals";
import { read, write } from "../storage/web-storage.js";

const KEY = "setwise.settings";
const root = document.documentElement;

export const isEmbedded = new URLSearchParams(location.search).has("embed");
export const isPresenting = signal(false);

export function applyAppearance(): void {
  const theme = read(KEY)?.theme;
  if (theme === "light" || theme === "dark") root.dataset.theme = theme;
  root.classList.toggle("embedded", isEmbedded);
}

/** Going back to the system's theme follows the system again. */
export function toggleTheme(): void {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const next = (root.dataset.theme ?? system) === "dark" ? "light" : "dark";
  if (next === system) delete root.dataset.theme;
  else root.dataset.theme = next;
  write(KEY, { version: 1, theme: root.dataset.theme });
}

export function togglePresenting(): void {
  isPresenting.value = root.classList.toggle("presenting");
}
