// Describes what a framework knows about a build and its bundler does not.
import type { Define } from "../config/options.ts";

/** A plugin that is given one takes its build for one of several, such as a client's and a server's. */
export interface Framework {
  /** The project's folder, where that is not the bundler's root. */
  root?: string;
  symbols?: Define;
}
