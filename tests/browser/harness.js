// Serves the built site from a sub-path and opens it in Chromium.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import sirv from "sirv";
import { findChromium } from "../../scripts/setup.js";
import { root } from "../../scripts/shell.js";

const SUB_PATH = "/courses/types/";
const INTERNAL_MARKER = "[internal]";
const PATIENCE = 20_000;
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

export const CLIPBOARD = { permissions: ["clipboard-read", "clipboard-write"] };

export const example = (path) => readFileSync(join(root, "www/examples", path), "utf8");

export const frozen = (name) => readFileSync(join(root, "tests/frozen", name), "utf8");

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
    this.lesson = page.getByRole("region", { name: "Lesson" });
    this.checks = page.getByRole("region", { name: "Checks" });
    this.notice = page.locator(".notice");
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

  /** Waits for the parts that load after the first answer. */
  async fullyLoaded() {
    await this.page.waitForFunction(() => performance.getEntriesByName("setwise-loaded").length > 0);
  }

  async menu(item) {
    await this.button("Menu").click();
    await this.button(item).click();
  }

  async choose(item, name, content) {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.menu(item)]);
    await chooser.setFiles({ name, mimeType: "text/plain", buffer: Buffer.from(content) });
  }

  async attach(name, content) {
    await this.choose("Attach XML, DTD or included files…", name, content);
    await this.shows(`Attached ${name}`, this.notice);
  }

  async downloaded(action) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), action()]);
    return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
  }

  async shared() {
    await this.button("Share").click();
    return this.page.evaluate(() => location.href);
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

/** The gzipped bytes of all that the page and its workers ask for before the page sets a mark. */
export async function weightBefore(markName, context, url) {
  const requests = new Map();
  context.on("requestfinished", (request) => requests.set(request, request.timing().startTime));
  const playground = new Playground(await context.newPage());
  await playground.page.goto(url);
  await playground.fullyLoaded();
  const shownAt = await playground.page.evaluate((name) => {
    const [mark] = performance.getEntriesByName(name);
    return performance.timeOrigin + mark.startTime;
  }, markName);
  const early = [...requests].filter(([, startedAt]) => startedAt <= shownAt);
  const paths = new Set(
    early.map(([request]) => request.url().slice(url.split("#")[0].length).split("#")[0] || "index.html"),
  );
  return [...paths].reduce((sum, path) => sum + gzipSync(readFileSync(join(root, "dist", path))).length, 0);
}

/** Runs in the page, and logs each internal error that a worker tells of, whether or not a view shows it. */
function logInternalErrors(marker) {
  globalThis.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener("message", ({ data: { crash, progress = [], result } }) => {
        const items = [crash, ...progress.map(({ item }) => item), ...(result?.diagnostics ?? [])];
        for (const item of items) if (item?.code === "internal") console.error(marker, item.message);
      });
    }
  };
}

/**
 * Returns a way to declare tests that each get a fresh browser profile. Every one of them also fails on
 * an internal error of the engine, an uncaught error, a breach of the content security policy, or a request
 * to another host. A test that causes an internal error takes it out of `internalErrors`.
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
      const internalErrors = [];
      const newProfile = async (options) => {
        const profile = await browser.newContext({ serviceWorkers: "block", ...options });
        await profile.addInitScript(logInternalErrors, INTERNAL_MARKER);
        profile.on(
          "console",
          (message) => message.text().startsWith(INTERNAL_MARKER) && internalErrors.push(message.text()),
        );
        return profile;
      };
      const context = await newProfile({ viewport: { width: 1280, height: 800 }, ...options });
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
      const openIn = async (profile, address) => {
        const page = await profile.newPage();
        await page.goto(address);
        return new Playground(page);
      };
      const open = (address = site.url) => openIn(context, address);
      /** Opens an address in a browser that has never seen the site. */
      const stranger = async (address, options) => openIn(await newProfile(options), address);
      try {
        await body({ open, stranger, context, url: site.url, internalErrors });
        assert.deepEqual([...faults, ...internalErrors], []);
      } finally {
        await Promise.all(browser.contexts().map((profile) => profile.close()));
      }
    });
}
