import { createRequire } from 'node:module';

/**
 * Lets `pg` and the AWS SDK load inside an ES module that esbuild has bundled. Both are CommonJS, and esbuild sends
 * their calls for Node's own modules to a global `require`, which an ES module lacks. Anywhere else this does nothing.
 */
export function supplyRequireToBundle(): void {
  if (typeof require !== 'function') return;
  try {
    Reflect.apply(require, undefined, ['node:module']);
  } catch (error) {
    if (!String(error).includes('Dynamic require of')) return;
    const value = Reflect.apply(createRequire, undefined, [import.meta.url]);
    Object.defineProperty(globalThis, 'require', { value, writable: true, configurable: true });
  }
}
