import { defineConfig } from "vite";
import { VitePWA } from "vite-plugin-pwa";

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
    clientsClaim: true,
    inlineWorkboxRuntime: true,
    // Other pages may live below the site's folder, and are not ours to answer for.
    navigateFallback: null,
    ignoreURLParametersMatching: [/./],
  },
});

export default defineConfig({
  // Relative, so that the site works from any sub-path.
  base: "./",
  publicDir: "www/public",
  plugins: [offline],
  esbuild: { jsx: "automatic", jsxImportSource: "preact" },
  worker: { format: "es" },
  // The content security policy allows no data URL and no inline script.
  build: { target: "es2022", assetsInlineLimit: 0, modulePreload: { polyfill: false } },
});
