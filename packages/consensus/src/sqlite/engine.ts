import { messageOf, quote, VarveError } from '@varve/base';
import type Libsql from 'libsql';

/** Loads SQLite, which is native code, when the first embedded store is opened. */
export async function loadEngine(): Promise<typeof Libsql> {
  const { default: engine } = await import('libsql').catch((cause: unknown) => {
    const message = `cannot load libsql: ${quote(messageOf(cause))}; reinstall with optional dependencies`;
    throw new VarveError('Misconfigured', message, { cause });
  });
  return engine;
}
