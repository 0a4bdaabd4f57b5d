// The message at the foot of the page. Its element is always there, so that screen readers follow it.

import type { JSX } from "preact";
import { notice } from "../state/notice.js";
import { IconButton } from "./IconButton.js";

export function Notice(): JSX.Element {
  const current = notice.value;
  const dismiss = (): void => {
    notice.value = undefined;
  };
  const act = (): void => {
    dismiss();
    current?.action?.[1]();
  };
  return (
    <div class="notice" role="status">
      {current && <span>{current.text}</span>}
      {current?.action && (
        <button type="button" onClick={act}>
          {current.action[0]}
        </button>
      )}
      {current && <IconButton icon="close" label="Dismiss" onClick={dismiss} />}
    </div>
  );
}
