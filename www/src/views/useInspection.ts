// For views that follow the cursor: asks again whenever it moves or the program is checked.

import { useEffect, useState } from "preact/hooks";
import type { Span } from "../../../package/src/report.js";
import { inspected, isSettled } from "../state/inspection.js";
import { cursor, spotlight } from "../state/view.js";

/** The editor marks the `span` of what is found. `input` is whatever else `find` depends on. */
export function useInspection<Found extends { readonly span?: Span }>(
  find: (place: Span | undefined) => Promise<Found | undefined>,
  input?: unknown,
): Found | undefined {
  const [found, setFound] = useState<Found>();
  const [check, place] = [inspected.value, cursor.value];
  useEffect(() => {
    // A cursor that moves because of typing waits for the next check.
    if (!isSettled()) return undefined;
    let isCurrent = true;
    void find(place).then((next) => isCurrent && next && setFound(next));
    return () => {
      isCurrent = false;
    };
  }, [check, place, input]);
  useSpotlight(found?.span);
  return found;
}

export function useSpotlight(span: Span | undefined): void {
  useEffect(() => {
    spotlight.value = span;
    return () => {
      spotlight.value = undefined;
    };
  }, [span]);
}
