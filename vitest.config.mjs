import { defineConfig } from "vitest/config";

// Tests drive real bundlers and compilers, which are slow on a busy machine.
const patient = { testTimeout: 240_000, hookTimeout: 240_000 };
// The build is loaded by Node itself, as it is for users.
const shared = { ...patient, server: { deps: { external: [/\/dist\//] } } };

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          ...shared,
          name: "node",
          include: ["tests/**/*.test.ts"],
          exclude: ["tests/{browser,frameworks}/**"],
        },
      },
      { test: { ...shared, name: "browser", include: ["tests/browser/**/*.test.ts"] } },
      { test: { ...shared, name: "hosts", include: ["tests/frameworks/**/*.test.ts"] } },
    ],
  },
});
