import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { defineConfig } from "vite";
import { VitePWA } from "vite-plugin-pwa";
import { MODULES } from "./scripts/modules.js";
import { lessons } from "./scripts/site/lessons.js";
import { manual } from "./scripts/site/manual.js";
import { source } from "./scripts/site/source.js";

/**
 * The page is the one file whose name stays the same from release to release. If a host serves the old one
 * beside a new service worker, the update must fail, or the page would name scripts that are gone.
 */
function pinThePage(entries) {
  const integrity = `sha256-${createHash("sha256").update(readFileSync("dist/index.html")).digest("base64")}`;
  return { manifest: entries.map((entry) => (entry.url === "index.html" ? { ...entry, integrity } : entry)) };
}

const offline = VitePWA({
  // The page registers the service worker itself, after its first answer.
  injectRegister: false,
  manifest: {
    name: "Setwise",
    short_name: "Setwise",
    description: "A playground for semantic subtyping",
    theme_color: "#ffffff",
    icons: [{ src: "icon.svg", sizes: "any", type: "image/svg+xml" }],
  },
  includeManifestIcons: false,
  workbox: {
    globPatterns: ["**/*.{html,js,css,wasm,svg}"],
    maximumFileSizeToCacheInBytes: 16 << 20,
    manifestTransforms: [pinThePage],
    // This would also delete the cache of any copy of the site in a folder below.
    cleanupOutdatedCaches: false,
    clientsClaim: true,
    inlineWorkboxRuntime: true,
    // Other pages may live below the site's folder, and are not ours to answer for.
    navigateFallback: null,
    ignoreURLParametersMatching: [/./],
  },
});

const sizes = Object.keys(MODULES).map((name) => [name, statSync(`package/wasm/${name}.wasm`).size]);

export default defineConfig({
  // Relative, so that the site works from any sub-path.
  base: "./",
  publicDir: "www/public",
  plugins: [lessons, manual, source, offline],
  // A server tells only the compressed size, and the page counts what it has unpacked.
  define: { MODULE_SIZES: JSON.stringify(Object.fromEntries(sizes)) },
  esbuild: { jsx: "automatic", jsxImportSource: "preact" },
  worker: { format: "es" },
  // The content security policy allows no data URL and no inline script.
  build: { target: "es2022", assetsInlineLimit: 0, modulePreload: { polyfill: false } },
});
