// Folds SvelteKit's app.html and error.html, and refuses directives where SvelteKit reads a script by itself.
import path from "node:path";
import type { PluginContext } from "rollup";
import type { Range } from "../../source/lines.ts";
import { parse, stringValue, walk, type Node } from "../../source/syntax.ts";
import { deliver, unsupportedHost } from "../../transform/build-error.ts";
import { fileOf } from "../../transform/files.ts";
import { markedSource, notFolded, type Bypass } from "../bypass.ts";
import { warnIn } from "../rollup/hooks.ts";
import type { ViteBuild } from "./environments.ts";
import { guardScripts } from "./guard-scripts.ts";

interface KitFiles {
  appTemplate: string;
  errorTemplate: string;
  serviceWorker: string;
}

const SERVICE_WORKER: Bypass = {
  cause: "SvelteKit builds the service worker, and all that it imports, without Vite's plugins",
  help: "Use an ordinary condition there, on a constant from Vite's `define` or from $env/static/public.",
};
const PAGE_OPTION: Bypass = {
  cause: "SvelteKit reads page options from the file on disk, and would obey this inactive one",
  help: 'Export the option in every build, with a value such as flag("NAME").',
};

const HTML_DIRECTIVE = /(?:<!--|\/[/*])\s*#(?:if|error|warning|define|undef)/;
const OPTION = /\bexport\s+(?:const|let)\s+(ssr|csr|prerender|trailingSlash)\b/g;
/** Stands for an expression in a template while that is folded. It is of Unicode's private use area. */
const HOLE = /\uE000(\d+)\uE000/;

function filesOf({ environment: { plugins, config } }: ViteBuild): KitFiles | undefined {
  const setup = plugins.find(({ name }) => name === "vite-plugin-sveltekit-setup");
  if (!setup) return undefined;
  // Early releases of SvelteKit 2 do not publish their options.
  const { files } =
    (setup.api as { options?: { kit?: { files?: KitFiles } } } | undefined)?.options?.kit ?? {};
  const inSource = (name: string): string => path.join(config.root, "src", name);
  return (
    files ?? {
      appTemplate: inSource("app.html"),
      errorTemplate: inSource("error.html"),
      serviceWorker: inSource("service-worker"),
    }
  );
}

const termsOf = (node: Node): Node[] =>
  node.type === "BinaryExpression" && node.operator === "+" ? [...termsOf(node.left), node.right] : [node];

/** SvelteKit turns a template into a function such as `({ head }) => "<head>" + head + "</head>"`. */
function templatesIn(code: string): { body: Range; terms: Node[]; isApp: boolean }[] {
  const templates: ReturnType<typeof templatesIn> = [];
  walk(parse(code, "js").program, (node) => {
    if (node.type !== "ArrowFunctionExpression" || !node.params[0]) return;
    const [terms, { start, end }] = [termsOf(node.body), node.params[0]];
    if (stringValue(terms[0]!) !== undefined)
      templates.push({ body: node.body, terms, isApp: /\bhead\b/.test(code.slice(start, end)) });
  });
  return templates;
}

async function foldTemplates(
  context: PluginContext,
  { session }: ViteBuild,
  code: string,
  files: KitFiles,
): Promise<string> {
  let folded = code;
  for (const { body, terms, isApp } of templatesIn(code).reverse()) {
    const file = isApp ? files.appTemplate : files.errorTemplate;
    const source = markedSource(session, file);
    if (source === undefined) continue;
    // The file itself is folded for the messages, since they name its lines.
    deliver(await session.transform(source, { file, language: "html" }, undefined), warnIn(context));
    const html = terms.map((term, index) => stringValue(term) ?? `\uE000${index}\uE000`).join("");
    const pieces = (await session.apply(html, { file, language: "html" }, undefined)).code.split(HOLE);
    const expressionAt = (index: string): string =>
      `(${code.slice(terms[+index]!.start, terms[+index]!.end)})`;
    const sum = pieces.map((piece, index) => (index % 2 ? expressionAt(piece) : JSON.stringify(piece)));
    folded = folded.slice(0, body.start) + sum.join(" + ") + folded.slice(body.end);
  }
  return folded;
}

/** An option that stands in two branches does not parse for SvelteKit, which then runs the folded module instead. */
function guardPageOptions({ session }: ViteBuild, folded: string, file: string): void {
  const source = markedSource(session, file) ?? "";
  const written = [...source.matchAll(OPTION)];
  const active = new Set(Array.from(folded.matchAll(OPTION), ([, name]) => name));
  const inactive = written.find(([, name]) => !active.has(name));
  if (!inactive || new Set(written.map(([, name]) => name)).size < written.length) return;
  const diagnostic = notFolded(session, { file, source, offset: inactive.index }, PAGE_OPTION);
  deliver(session.describe([diagnostic]), () => undefined);
}

export async function transformKitModule(
  context: PluginContext,
  build: ViteBuild,
  code: string,
  id: string,
): Promise<{ code: string; map: null } | undefined> {
  const files = filesOf(build);
  if (!files) return undefined;
  if (path.basename(id).startsWith("+")) return void guardPageOptions(build, code, fileOf(id));
  const isServerOptions = id.endsWith("internal.js");
  // The dev server serves the service worker as it does any module.
  if (isServerOptions && build.isBundled)
    await guardScripts(
      context,
      build,
      [files.serviceWorker, path.join(files.serviceWorker, "index")],
      SERVICE_WORKER,
    );
  if (!HTML_DIRECTIVE.test(code)) return undefined;
  if (isServerOptions && !templatesIn(code).some(({ isApp }) => isApp)) {
    throw unsupportedHost(
      "This version of SvelteKit compiles app.html in a way that typefold does not know, so it cannot be folded.",
      "Update typefold, or move the directives to a layout.",
    );
  }
  return { code: await foldTemplates(context, build, code, files), map: null };
}
