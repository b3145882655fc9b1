// Declares the shape of one group of the plugin's language service methods.
import type * as TS from "ts6";
import type { Views } from "./views.ts";
import type { TsserverView } from "./view.ts";

/** Some methods of a language service, for the files that `view` serves. */
export type Overrides = (view: TsserverView, views: Views) => Partial<TS.LanguageService>;
