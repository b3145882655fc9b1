// `node --import typefold/register`: folds each project file as Node loads it.
import { register } from "../src/hosts/register/index.ts";

register();
