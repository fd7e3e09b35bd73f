import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";
import { viteSingleFile } from "vite-plugin-singlefile";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Of stepl, and of the fonts and the editor that the page holds. */
function licences() {
  const packages = [
    "@codemirror/view",
    "@fontsource/stix-two-text",
    "@fontsource/source-sans-3",
    "@fontsource/jetbrains-mono",
  ];
  const files = [
    ["stepl", "../LICENSE"],
    ["DejaVu", "../LICENSE-FONTS"],
    ...packages.map((name) => [name, `node_modules/${name}/LICENSE`]),
  ];
  return files.map(([name, path]) => `${name}\n\n${readFileSync(here(path), "utf8")}`).join("\n\n");
}

/** The module goes in as an inert element, which a browser reads far sooner than so long a string in a script. */
const engine = {
  name: "engine",
  transformIndexHtml: () => [
    {
      tag: "script",
      attrs: { id: "engine", type: "application/gzip" },
      children: readFileSync(here("generated/engine.wasm.gz"), "base64"),
      injectTo: "body",
    },
    { tag: "script", attrs: { id: "licences", type: "text/plain" }, children: licences(), injectTo: "body" },
  ],
};

export default defineConfig({
  plugins: [viteSingleFile(), engine],
  resolve: { alias: { "#views": here("../src/render/export/html") } },
  build: {
    modulePreload: false,
    cssTarget: "chrome123",
    reportCompressedSize: false,
    rolldownOptions: { checks: { bundlerTimings: false } },
  },
  logLevel: "warn",
});
