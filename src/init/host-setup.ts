// The lines that add typefold to each host, and which hosts a project uses.
import { declaredPackages, type Manifest } from "../resolution/manifest.ts";

export interface HostSetup {
  /** Where the lines go. */
  file: string;
  lines: string[];
}

interface KnownHost extends HostSetup {
  packages: string[];
  /** A framework has a bundler of its own, so a bundler beside it needs no set-up. */
  kind: "framework" | "bundler" | "runner";
}

const plugin = (entry: string, file: string, packages: string[], key = "plugins"): KnownHost => ({
  packages,
  kind: "bundler",
  file,
  lines: [`import typefold from "typefold/${entry}";`, `${key}: [typefold()],`],
});

const HOSTS: KnownHost[] = [
  {
    packages: ["next"],
    kind: "framework",
    file: "next.config",
    lines: ['import typefold from "typefold/next";', "export default typefold()(nextConfig);"],
  },
  { ...plugin("astro", "astro.config", ["astro"], "integrations"), kind: "framework" },
  { packages: ["nuxt"], kind: "framework", file: "nuxt.config", lines: ['modules: ["typefold/nuxt"],'] },
  plugin("vite", "vite.config", ["vite", "vitest"]),
  plugin("rollup", "rollup.config", ["rollup"]),
  plugin("rolldown", "rolldown.config", ["rolldown"]),
  plugin("rolldown", "tsdown.config", ["tsdown"]),
  plugin("webpack", "webpack.config", ["webpack"]),
  plugin("rspack", "rspack.config", ["@rspack/core", "@rspack/cli"]),
  {
    packages: ["@rsbuild/core"],
    kind: "bundler",
    file: "rsbuild.config",
    lines: ['import typefold from "typefold/rspack";', "tools: { rspack: { plugins: [typefold()] } },"],
  },
  plugin("esbuild", "tsup.config", ["tsup"], "esbuildPlugins"),
  plugin("esbuild", "the options of esbuild's build()", ["esbuild"]),
  plugin("bun", "the options of Bun.build()", ["bun", "@types/bun", "bun-types"]),
  {
    packages: ["ts-jest"],
    kind: "runner",
    file: "jest.config",
    lines: ['transform: { "\\\\.[jt]sx?$": ["typefold/jest", { transformer: "ts-jest" }] },'],
  },
  {
    packages: ["jest"],
    kind: "runner",
    file: "jest.config",
    lines: ['transform: { "\\\\.[jt]sx?$": ["typefold/jest", { transformer: "babel-jest" }] },'],
  },
  {
    packages: ["tsx"],
    kind: "runner",
    file: "the command that runs your code",
    lines: ["node --import tsx --import typefold/register main.ts"],
  },
];

/** `names` are those of the files in the project's folder. In a workspace, the root may declare the host. */
export function hostSetups(manifest: Manifest, names: readonly string[]): HostSetup[] {
  const declared = declaredPackages(manifest);
  const configOf = ({ file }: KnownHost): string | undefined =>
    names.find((name) => name.startsWith(`${file}.`));
  const used = HOSTS.filter(
    (host) =>
      host.packages.some((name) => declared.includes(name)) ||
      (configOf(host) && host.packages[0] !== "ts-jest"),
  );
  const hasFramework = used.some(({ kind }) => kind === "framework");
  return used
    .filter(
      (host, index) =>
        !(hasFramework && host.kind === "bundler") &&
        used.findIndex(({ file }) => file === host.file) === index,
    )
    .map((host) => ({ file: configOf(host) ?? host.file, lines: host.lines }));
}
