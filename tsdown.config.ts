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

/** What the library loads at once is one file. The command line and what is imported on demand stay out of it. */
const core: Rolldown.CodeSplittingGroup = {
  name: 'core',
  tags: ['$initial'],
  test: (id): boolean => !/\/packages\/(cli\/|\w+\/src\/(admin|keyv))|\/src\/keyv\.ts$/.test(id.replaceAll('\\', '/')),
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

/** One character outside ASCII makes V8 keep a whole file at two bytes a character, which slows a start. */
const asciiOnly: Rolldown.Plugin = {
  name: 'ascii-only',
  generateBundle(_: unknown, bundle: Rolldown.OutputBundle): void {
    const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
    for (const output of Object.values(bundle)) {
      if (output.type !== 'chunk' || !output.fileName.endsWith('js')) continue;
      output.code = output.code.replace(/[\u0080-\uffff]/g, escaped);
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
    // Editors read doc comments from the declarations, so a start need not.
    outputOptions: { polyfillRequire: false, comments: { jsdoc: false }, codeSplitting: { groups: [core] } },
    plugins: [inlinedLicences(), sharedDeclarations, asciiOnly],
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
    plugins: [asciiOnly],
  },
]);
