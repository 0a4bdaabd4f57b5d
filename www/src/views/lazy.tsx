// A view whose code is loaded when it is first shown.

import { signal } from "@preact/signals";
import type { JSX } from "preact";

export type View = () => JSX.Element;

export function lazy(load: () => Promise<View>): View {
  const loaded = signal<View | undefined>(undefined);
  const failed: View = () => (
    <p class="empty">
      This view could not be loaded. Check the connection and reload the page; your program is saved.
    </p>
  );
  let isRequested = false;
  const show = (view: View): void => {
    loaded.value = view;
  };
  return () => {
    if (!isRequested) load().then(show, () => show(failed));
    isRequested = true;
    const Loaded = loaded.value;
    return Loaded ? <Loaded /> : <p class="empty">Loading…</p>;
  };
}
