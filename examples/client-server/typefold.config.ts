import { defineConfig } from "typefold/config";

export default defineConfig({
  profiles: {
    browser: {
      define: { PLATFORM: "web" },
      lib: ["es2022", "dom"],
      types: [],
      exclude: ["src/server/**"],
    },
    node: {
      define: { PLATFORM: "node" },
      lib: ["es2022"],
      types: ["node"],
      exclude: ["src/client/**"],
    },
  },
});
