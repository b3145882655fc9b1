// 2,000 modules with no marker, built with and without the plugin. The ratio is of whole processes, from
// start to exit, so it includes loading the plugin. "Warm" is a repeated build in one process.
import { buildInProcess, modules } from "../builds.mjs";
import { race, scratch } from "../measure.mjs";

export default async function overhead() {
  const dir = scratch(modules(2000));
  const rows = [];
  for (const bundler of ["vite", "esbuild", "webpack"]) {
    const contenders = {
      plain: () => buildInProcess(dir, bundler),
      typefold: () => buildInProcess(dir, bundler, "typefold"),
      ...(bundler === "esbuild" && { floor: () => buildInProcess(dir, bundler, "./empty-on-load.mjs") }),
    };
    const { plain, typefold, floor } = await race(contenders, { rounds: bundler === "webpack" ? 7 : 61 });
    const [warmPlain, warm] = ["", "typefold"].map(
      (plugin) => buildInProcess(dir, bundler, plugin, bundler === "webpack" ? 4 : 10).warm,
    );
    rows.push({
      work: `${bundler}: time against no plugin`,
      ratio: typefold / plain,
      detail: `${typefold.toFixed(0)} ms against ${plain.toFixed(0)} ms; warm ${warm.toFixed(0)} ms against ${warmPlain.toFixed(0)} ms`,
    });
    if (floor) {
      const detail = `${floor.toFixed(0)} ms against ${plain.toFixed(0)} ms`;
      rows.push({ work: `${bundler}: an empty onLoad against no plugin`, ratio: floor / plain, detail });
    }
  }
  return rows;
}
