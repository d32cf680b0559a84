// All that a cache or a catalog may use of a shard. Start at `KeyedShard`.

export type { Invalidation, SqlClient, SqlTransaction } from '@varve/consensus';
export { openKeyedShard } from './handles/store.ts';
export { KeyedShard } from './keyed-view/keyed-shard.ts';
export type { KeyedView, Mutation, ViewEvent } from './keyed-view/keyed-view.ts';
export { newRow, type Row, sameRow, visitDenseRows } from './keyed-view/row.ts';
export { Urgency } from './log/contention.ts';
export type { CommitOptions } from './log/machine.ts';
export type { InboxReading } from './log/shard-log.ts';
export { type EncodedRange, prefixRange, singleKey } from './part/key-range.ts';
export type { EncodedUpdate } from './part/part.ts';
export type { Edits } from './state/change.ts';
export { checkRetainMs } from './state/history.ts';
export { isClaimLive } from './state/lease-commands.ts';
export type { Meta, Schema } from './state/state.ts';
