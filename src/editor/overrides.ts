import type * as TS from "ts6";
import type { Profiles } from "./profiles.ts";
import type { View } from "./view.ts";

/** Some methods of a language service, for the files that `view` serves. */
export type Overrides = (view: View, profiles: Profiles) => Partial<TS.LanguageService>;
