import { defineConfig } from 'tsdown';

export default defineConfig({
  entry: { index: 'src/index.ts', keyv: 'src/keyv.ts', 'cache-admin': 'packages/cli/src/main.ts' },
  platform: 'node',
  target: 'node20',
  fixedExtension: false,
  dts: true,
  // Handles have `Symbol.asyncDispose`, which a user's `lib` setting may not know.
  banner: { dts: '/// <reference lib="esnext.disposable" />' },
  checks: { pluginTimings: false },
});
