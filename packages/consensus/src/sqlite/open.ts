import type { openSqliteConsensus as open } from './consensus.ts';

/** Loads the code for SQLite at its first use, so that a process on Postgres starts without compiling it. */
export const openSqliteConsensus: typeof open = async (...request) =>
  (await import('./consensus.ts')).openSqliteConsensus(...request);
