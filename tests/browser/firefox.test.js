// A short visit in Firefox, where it is installed. No driver is needed: a page of the test's own holds the site
// in a frame, uses it, and posts what it saw.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import sirv from "sirv";
import { findOnPath, root } from "../../scripts/shell.js";

const firefox = ["firefox-esr", "firefox"].map(findOnPath).find(Boolean);

/** A new profile would otherwise call home. */
const PREFERENCES = {
  "network.dns.disabled": true,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "app.normandy.enabled": false,
  "browser.aboutwelcome.enabled": false,
};

/** Runs in Firefox. */
async function visit() {
  const frame = document.body.appendChild(document.createElement("iframe"));
  Object.assign(frame, { width: 1280, height: 800, src: "/" });
  const seen = [];
  const find = async (selector, words) => {
    for (const deadline = Date.now() + 60_000; Date.now() < deadline; ) {
      const all = [...frame.contentDocument.querySelectorAll(selector)];
      const found = all.find(({ textContent }) => textContent.includes(words));
      if (found) return seen.push(words) && found;
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
    throw new Error(`no “${words}” in: ${frame.contentDocument.body.textContent}`);
  };
  try {
    await find(".pane", "is in the left type only");
    frame.contentWindow.location.hash = "lesson=reduction";
    await find(".steps", "fact 3");
    for (const label of ["Show the solution", "Use it"]) (await find("button", label)).click();
    await find(".checks", "Solved");
    frame.contentWindow.location.hash = "lesson=gradual";
    await find(".pane", "not consistent");
  } catch (error) {
    seen.push(error.message);
  }
  await fetch("/seen", { method: "POST", body: JSON.stringify(seen) });
}

test("Firefox answers, steps, marks a lesson and runs another calculus", {
  skip: !firefox,
  timeout: 300_000,
}, async (context) => {
  const files = sirv(join(root, "dist"), { dev: true, gzip: true, brotli: true });
  const server = createServer(async (request, response) => {
    if (request.url === "/visit")
      response
        .writeHead(200, { "content-type": "text/html; charset=utf-8" })
        .end(`<body><script>(${visit})()</script>`);
    else if (request.url === "/seen") server.emit("seen", JSON.parse(await text(request)));
    else files(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const profile = mkdtempSync(join(tmpdir(), "setwise-firefox-"));
  const settings = Object.entries(PREFERENCES).map(([name, value]) => `user_pref("${name}", ${value});\n`);
  writeFileSync(join(profile, "user.js"), settings.join(""));
  const address = `http://127.0.0.1:${server.address().port}/visit`;
  const browser = spawn(firefox, ["--headless", "--no-remote", "--profile", profile, address], {
    stdio: "ignore",
    env: { ...process.env, HOME: profile },
  });
  const exit = once(browser, "exit");
  context.after(async () => {
    browser.kill();
    await exit;
    server.close().closeAllConnections();
    rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
  });
  const [seen] = await Promise.race([once(server, "seen"), exit.then(() => [["Firefox ended"]])]);
  assert.deepEqual(seen, [
    "is in the left type only",
    "fact 3",
    "Show the solution",
    "Use it",
    "Solved",
    "not consistent",
  ]);
});
