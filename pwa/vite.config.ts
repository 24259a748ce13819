import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { defineConfig, type Plugin } from "vite";

const read = (path: string) => readFileSync(new URL(path, import.meta.url));

/** The manifest, and the icon at the sizes that Android and iOS ask for. */
function installable(): Plugin {
  return {
    name: "installable",
    async buildStart() {
      await initWasm(read("node_modules/@resvg/resvg-wasm/index_bg.wasm"));
      for (const fileName of ["icon.svg", "manifest.webmanifest"]) {
        this.emitFile({ type: "asset", fileName, source: read(fileName) });
      }
      for (const value of [180, 192, 512]) {
        const picture = new Resvg(read("icon.svg"), { fitTo: { mode: "width", value } }).render();
        this.emitFile({ type: "asset", fileName: `icon-${value}.png`, source: picture.asPng() });
      }
    },
  };
}

/** Tells the service worker every file of this build, and a hash of each. */
function precache(): Plugin {
  return {
    name: "precache",
    enforce: "post",
    generateBundle(_, bundle) {
      const worker = bundle["sw.js"];
      if (worker?.type !== "chunk") throw new Error("The service worker was not built.");
      const files = Object.values(bundle)
        .filter((file) => file !== worker)
        .map((file) => ({
          url: file.fileName,
          revision: createHash("sha256")
            .update(file.type === "chunk" ? file.code : file.source)
            .digest("hex")
            .slice(0, 16),
        }));
      worker.code = worker.code.replace("self.__WB_MANIFEST", JSON.stringify(files));
    },
  };
}

export default defineConfig({
  base: "./",
  publicDir: false,
  plugins: [installable(), precache()],
  build: {
    outDir: "../server/fishtally_server/phone_app",
    emptyOutDir: true,
    target: ["es2022", "safari16"],
    modulePreload: false,
    rolldownOptions: {
      input: { app: "index.html", sw: "src/service-worker.ts" },
      output: {
        entryFileNames: ({ name }) => (name === "sw" ? "sw.js" : "assets/[name]-[hash].js"),
      },
    },
  },
});
