// Tells tests, mocks and their tools from the code that ships.
import path from "node:path";
import { isInNodeModules, relativePath } from "../source/paths.ts";
import type { ProjectModules } from "./project-modules.ts";

/** Importing one of these would run its tests again. */
const TEST_SUITE = /[.-](?:test|spec|test-d|cy|e2e|bench)\.[cm]?[jt]sx?$/i;

const TEST_SUPPORT =
  /(?:^|\/)(?:__\w+__|tests?|specs?|e2e|mocks?|stubs?|fixtures?|cypress|\.storybook|test[-_]?(?:utils?|helpers?|data)|setup[-_]?tests?)(?:\/|\.[cm]?[jt]sx?$)|[._-](?:mocks?|stubs?|fakes?|fixtures?|stories)\.[cm]?[jt]sx?$/i;

const TEST_TOOL =
  /^(?:(?:node|bun):test|vitest|@vitest|jest|@jest|mocha|jasmine|ava|tape?|uvu|chai|sinon|msw|nock|supertest|cypress|@playwright\/test|@testing-library|@storybook)(?:\/|$)|^[^.].*\/test(?:ing|-utils)$/;

export const isTestTool = (specifier: string): boolean => TEST_TOOL.test(specifier);

export const isTestSuite = (file: string): boolean => TEST_SUITE.test(file);

/** Whether one of the user's files is there only for tests: by its path within its package, or by what it imports. */
export function isTestCode(project: ProjectModules, file: string): boolean {
  if (!project.files.has(file)) return false;
  const { resolver } = project;
  const root = resolver.packageOf(file)?.dir ?? path.dirname(resolver.settings.tsconfig ?? file);
  const name = relativePath(root, file);
  if (isInNodeModules(name)) return false;
  return (
    isTestSuite(name) ||
    TEST_SUPPORT.test(name) ||
    project.importsOf(file).some(({ specifier }) => isTestTool(specifier))
  );
}
