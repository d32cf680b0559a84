export type { Access, Consensus, Entry, Position, Tail } from './consensus.ts';
export { type ErrorCode, hasCode, messageOf, quote, VarveError } from './error.ts';
export { MemoryConsensus } from './memory.ts';
