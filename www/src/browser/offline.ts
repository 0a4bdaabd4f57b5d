// Installs the service worker that keeps the site for use offline.
//
// Invariant: a page runs one whole version. A new one waits until the user asks for it in some tab, or leaves.

import { isEmbedded } from "../state/appearance.js";
import { isWhollySaved } from "../state/autosave.js";
import { notify } from "../state/notice.js";
import { permalink } from "../state/sharing.js";

function reload(): void {
  const address = isWhollySaved() ? undefined : permalink();
  if (address) history.replaceState(null, "", address);
  location.reload();
}

export async function keepForOffline(): Promise<void> {
  if (!import.meta.env.PROD || isEmbedded || !("serviceWorker" in navigator)) return;
  const { serviceWorker } = navigator;
  // The worker of a site in a folder above may be in control at first.
  let isControlled = serviceWorker.controller?.scriptURL === new URL("sw.js", location.href).href;
  let hasAsked = false;
  serviceWorker.addEventListener("controllerchange", () => {
    // The files of this tab's version are gone, so it cannot start another worker, or load another view.
    if (hasAsked || (isControlled && isWhollySaved())) reload();
    else if (isControlled)
      notify({ text: "Setwise was updated in another tab.", action: ["Reload", reload], isLasting: true });
    isControlled = true;
  });
  const registration = await serviceWorker.register("sw.js");
  const offer = (): void => {
    const update = (): void => {
      hasAsked = true;
      if (registration.waiting) registration.waiting.postMessage({ type: "SKIP_WAITING" });
      else reload();
    };
    if (registration.waiting && isControlled)
      notify({ text: "A new version of Setwise is ready.", action: ["Reload", update], isLasting: true });
  };
  const watch = (): void => registration.installing?.addEventListener("statechange", offer);
  registration.addEventListener("updatefound", watch);
  watch();
  offer();
}
