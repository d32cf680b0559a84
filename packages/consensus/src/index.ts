export type {
  Access,
  Append,
  Consensus,
  Head,
  HintOptions,
  Lock,
  LockRequest,
  LogEntry,
  Position,
  Tail,
} from './contract/consensus.ts';
export { LOCK_MS, samePosition } from './contract/consensus.ts';
export { type Invalidation, noTransactions, type SqlClient, type SqlTransaction } from './contract/inbox.ts';
export { MemoryConsensus } from './memory/consensus.ts';
export { openPostgresAlone } from './postgres/blobs.ts';
export { openPostgresConsensus } from './postgres/consensus.ts';
export type { PostgresPool } from './postgres/pool.ts';
export { openSqliteConsensus } from './sqlite/open.ts';
