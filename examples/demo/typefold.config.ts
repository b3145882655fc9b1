import { defineConfig } from "typefold/config";

export default defineConfig({
  profiles: {
    browser: { define: { PLATFORM: "web", DEBUG: false }, lib: ["es2022", "dom"], types: [] },
    node: { define: { PLATFORM: "node", DEBUG: true }, lib: ["es2022"], types: ["node"] },
  },
});
