/** An installed package. `files` are relative to its folder. */
export function installedPackage(name: string, files: Record<string, string>, manifest: object = {}) {
  const all = {
    "package.json": JSON.stringify({ name, version: "1.0.0", type: "module", ...manifest }),
    ...files,
  };
  return Object.fromEntries(
    Object.entries(all).map(([file, text]) => [`node_modules/${name}/${file}`, text]),
  );
}

export const declaring = (names: string[], rest: object = {}) =>
  JSON.stringify({
    name: "app",
    type: "module",
    dependencies: Object.fromEntries(names.map((name) => [name, "1"])),
    ...rest,
  });

/** "style-kit" passes on what "css-core" declares. */
export const STYLE_PACKAGES = {
  ...installedPackage("css-core", {
    "index.d.ts":
      "export declare function css(text: string): string;\nexport declare const keyframes: 1, secret: 2;\nexport interface Sheet {}\nexport default function styled(): void;\n",
  }),
  ...installedPackage("style-kit", {
    "index.d.ts": 'export { css, keyframes as frames, default as styled, type Sheet } from "css-core";\n',
  }),
};
