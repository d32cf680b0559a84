import { defineConfig } from 'tsdown';
import { inlinedLicences } from './scripts/inlined-licences.ts';

export default defineConfig({
  entry: { index: 'src/index.ts', keyv: 'src/keyv.ts', 'cache-admin': 'packages/cli/src/main.ts' },
  platform: 'node',
  target: 'node20',
  fixedExtension: false,
  dts: true,
  // Handles have `Symbol.asyncDispose`, which a user's `lib` setting may not know.
  banner: { dts: '/// <reference lib="esnext.disposable" />' },
  // What the code imports from devDependencies is inlined, as each further file slows a start. Only ES modules can be
  // cut down to what is used.
  inputOptions: {
    resolve: { mainFields: ['module', 'main'], conditionNames: ['module', 'import', 'node', 'default'] },
  },
  plugins: [inlinedLicences()],
  checks: { pluginTimings: false },
});
