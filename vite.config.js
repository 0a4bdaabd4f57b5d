import { defineConfig } from "vite";

export default defineConfig({
  // Relative, so that the site works from any sub-path.
  base: "./",
  publicDir: "www/public",
  esbuild: { jsx: "automatic", jsxImportSource: "preact" },
  worker: { format: "es" },
  // The content security policy allows no data URL and no inline script.
  build: { target: "es2022", assetsInlineLimit: 0, modulePreload: { polyfill: false } },
});
