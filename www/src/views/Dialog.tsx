// A modal dialog with a title. It opens when it is first shown.

import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { IconButton } from "./IconButton.js";

interface Props {
  readonly title: string;
  readonly onClose: () => void;
  /** Given a way to close the dialog that puts the focus back where it was. */
  readonly children: (close: () => void) => ComponentChildren;
}

export function Dialog({ title, onClose, children }: Props): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const close = (): void => dialog.current?.close();
  return (
    <dialog ref={dialog} aria-labelledby="dialog-title" onClose={onClose}>
      <div class="toolbar">
        <h2 id="dialog-title" class="spacer">
          {title}
        </h2>
        <IconButton icon="close" label="Close" onClick={close} />
      </div>
      {children(close)}
    </dialog>
  );
}
