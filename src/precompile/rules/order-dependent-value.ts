// Reports build-time code that changes something which the build-time code of another module reads.
// Bundlers transform modules in no fixed order, so that value can differ from build to build.
import type { PrecompileRule } from "../rule.ts";

export const orderDependentValue: PrecompileRule = {
  name: "order-dependent-value",
  level: "warning",
  summary: "a precompile() value depends on which of two modules is transformed first",

  find({ encounters, first }) {
    return encounters.flatMap(([change, reader]) => {
      const comesAfter = change.helper !== undefined && reader.loaded.has(change.helper);
      if (change.isReported || change.caller === reader.file || comesAfter || !change.affects(reader.reads))
        return [];
      change.isReported = true;
      return {
        offset: first.offset,
        message: `${change.description} changes what the build-time code at ${reader.place()} reads, so that value depends on which module is transformed first.`,
        help: "Work on a copy or a new instance, or make both calls in one module, or have both import the module that does the set-up.",
      };
    });
  },
};
