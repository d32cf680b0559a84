import { fileURLToPath } from 'node:url';
import { defineConfig, type UserWorkspaceConfig } from 'vitest/config';
import tsconfig from './tsconfig.json' with { type: 'json' };

const alias = Object.entries(tsconfig.compilerOptions.paths).map(([name, [path]]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(path, import.meta.url)),
}));

const MODULES = '**/node_modules/**';
/** The SQLite tests start processes and wait for the disk. */
const SLOW = ['**/*.servers.test.ts', 'packages/consensus/src/sqlite/*.test.ts'];

/** Projects do not extend the root, since a `maxWorkers` of their own would override the command line's. */
const project = (name: string, include: string[], exclude: string[]): UserWorkspaceConfig => ({
  resolve: { alias },
  test: {
    name,
    include,
    exclude,
    env: { AWS_EC2_METADATA_DISABLED: 'true', AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true' },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { requireAssertions: true, poll: { timeout: 30_000 } },
  },
});

export default defineConfig({
  test: {
    // Many tests mostly wait for a server or a timer, so three keep two cores busy.
    maxWorkers: 3,
    projects: [
      // The quick loop: no server and no build.
      project('unit', ['packages/**/*.test.ts'], [MODULES, ...SLOW]),
      project('system', [...SLOW, '{test,examples}/**/*.test.ts'], [MODULES]),
    ],
  },
});
