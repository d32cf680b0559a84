import { messageOf, quote, VarveError } from '@varve/base';
import type Libsql from 'libsql';

const REMEDY =
  'It is native code, which cannot be bundled. In a bundle, leave `varve` external and ship it in node_modules ' +
  "(esbuild: --external:varve; Next.js: serverExternalPackages: ['varve']), or use Postgres. " +
  'Otherwise install again on this platform, with optional dependencies.';

/** Loads SQLite when the first embedded store is opened. */
export async function loadEngine(): Promise<typeof Libsql> {
  try {
    // Without `webpackIgnore`, webpack and Turbopack would stop at the binary file, even for a user of Postgres.
    return (await import(/* webpackIgnore: true */ 'libsql')).default;
  } catch (cause) {
    const [reason] = messageOf(cause).split('\n');
    throw new VarveError('Misconfigured', `The embedded store cannot load libsql: ${quote(reason)}. ${REMEDY}`, {
      cause,
    });
  }
}
