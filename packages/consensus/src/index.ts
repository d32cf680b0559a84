export type { Access, Consensus, Entry, Position, Tail } from './consensus.ts';
export { type ErrorCode, hasCode, messageOf, quote, VarveError } from './error.ts';
export { MemoryConsensus } from './memory.ts';
export { openPostgresConsensus } from './postgres/consensus.ts';
export type { PostgresPool } from './postgres/pool.ts';
export { openSqliteConsensus } from './sqlite/consensus.ts';
