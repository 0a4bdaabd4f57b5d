// Serves the built site from a sub-path and opens it in Chromium.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";
import sirv from "sirv";
import { findChromium } from "../../scripts/setup.js";
import { root } from "../../scripts/shell.js";

const SUB_PATH = "/courses/types/";
const PATIENCE = 20_000;
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

export const example = (path) => readFileSync(join(root, "www/examples", path), "utf8");

export async function serve(folder = join(root, "dist")) {
  const files = sirv(folder, { dev: true });
  const server = createServer((request, response) => {
    if (!request.url.startsWith(SUB_PATH)) return response.writeHead(404).end();
    request.url = request.url.slice(SUB_PATH.length - 1);
    files(request, response);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}${SUB_PATH}`, close };
}

export const launch = () => chromium.launch({ executablePath: findChromium(), args: FLAGS });

/** The page as its user sees it. */
export class Playground {
  constructor(page) {
    this.page = page;
    this.editor = page.getByRole("textbox", { name: "Program" });
    this.results = page.getByRole("region", { name: "Results" });
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  tab(name) {
    return this.page.getByRole("tab", { name, exact: true });
  }

  /** Presses a button, and gives what that put on the clipboard. */
  async copied(name) {
    await this.page.evaluate(() => navigator.clipboard.writeText(""));
    await this.button(name).click();
    for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; ) {
      const text = await this.page.evaluate(() => navigator.clipboard.readText());
      if (text) return text;
    }
    assert.fail(`${name} copied nothing`);
  }

  async write(text) {
    await this.editor.click();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
  }

  async text() {
    return (await this.editor.locator(".cm-line").allTextContents()).join("\n");
  }

  /** Waits until some text shows, by default among the results. */
  async shows(text, where = this.results) {
    await where.filter({ hasText: text }).first().waitFor();
  }
}

/**
 * Returns a way to declare tests that each get a fresh browser profile. Every one of them also fails on
 * an uncaught error, a breach of the content security policy, or a request to another host.
 */
export function browserTests() {
  let browser;
  let site;
  before(async () => {
    [browser, site] = await Promise.all([launch(), serve()]);
  });
  after(async () => {
    await browser.close();
    site.close();
  });
  return (name, body, options = {}) =>
    test(name, async () => {
      const context = await browser.newContext({
        viewport: { width: 1280, height: 800 },
        serviceWorkers: "block",
        ...options,
      });
      const faults = [];
      context.setDefaultTimeout(PATIENCE);
      context.on("weberror", (error) => faults.push(error.error().message));
      context.on(
        "console",
        (message) => message.text().includes("Content Security Policy") && faults.push(message.text()),
      );
      context.on(
        "request",
        (request) => /^(blob:)?http:\/\/127\.0\.0\.1:/.test(request.url()) || faults.push(request.url()),
      );
      const open = async (address = site.url) => {
        const page = await context.newPage();
        await page.goto(address);
        return new Playground(page);
      };
      try {
        await body({ open, context, url: site.url });
        assert.deepEqual(faults, []);
      } finally {
        await context.close();
      }
    });
}
