import { defineConfig, type Rolldown, type UserConfig } from 'tsdown';
import { inlinedLicences } from './scripts/inlined-licences.ts';

const library = { index: 'src/index.ts', keyv: 'src/keyv.ts' };

const shared: UserConfig = {
  platform: 'node',
  target: 'node20',
  fixedExtension: false,
  // What the code imports from devDependencies is inlined, as each further file slows a start. Only ES modules can be
  // cut down to what is used.
  inputOptions: {
    resolve: { mainFields: ['module', 'main'], conditionNames: ['module', 'import', 'node', 'default'] },
  },
  checks: { pluginTimings: false, legacyCjs: false },
};

/** Handles have private fields, so TypeScript would take a `Store` from a second set of declarations for another type. */
const sharedDeclarations: Rolldown.Plugin = {
  name: 'shared-declarations',
  generateBundle(): void {
    for (const name of Object.keys(library)) {
      this.emitFile({ type: 'asset', fileName: `${name}.d.ts`, source: `export * from './${name}.cjs';\n` });
    }
  },
};

export default defineConfig([
  {
    ...shared,
    format: 'esm',
    entry: { ...library, 'cache-admin': 'packages/cli/src/main.ts' },
    dts: false,
    // The stand-in for `require` is made from `import.meta.url`, which a user's CommonJS bundle does not have.
    outputOptions: { polyfillRequire: false },
    plugins: [inlinedLicences(), sharedDeclarations],
  },
  {
    ...shared,
    format: 'cjs',
    entry: library,
    dts: true,
    // Handles have `Symbol.asyncDispose`, which a user's `lib` setting may not know.
    banner: { dts: '/// <reference lib="esnext.disposable" />' },
    // Jest cannot run `import()` without a flag.
    outputOptions: { dynamicImportInCjs: false },
  },
]);
