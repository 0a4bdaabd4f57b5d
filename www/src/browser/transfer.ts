// Handing text and files to the user.

import { notify } from "../state/notice.js";

export function download(
  name: string,
  content: string | Uint8Array,
  type = "application/octet-stream",
): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content as BlobPart], { type }));
  link.download = name.split(/[\\/]/).at(-1) ?? name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** `what` names the text in a sentence. Where the clipboard is closed to the page, a file is offered. */
export async function copy(what: string, text: string | undefined): Promise<void> {
  if (text === undefined) return;
  try {
    await navigator.clipboard.writeText(text);
    notify({ text: `Copied ${what}.` });
  } catch {
    notify({
      text: `The browser did not let the page copy ${what}.`,
      action: ["Save as a file", () => download("setwise.txt", text)],
    });
  }
}
