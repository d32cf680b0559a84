// The public names of the shard package.
export type { SqlTransaction } from '@varve/consensus';
export type { Codec } from './codecs/codec.ts';
export { codecs } from './codecs/codecs.ts';
export type { Tuple } from './codecs/tuple.ts';
export type { CompactOptions, CompactReport, Progress } from './compaction/compact.ts';
export type { GcOptions, GcReport } from './gc/gc.ts';
export type { BatchBuilder } from './handles/batch-builder.ts';
export { connect, type StoreLocation, type StoreOptions } from './handles/connect.ts';
export type { Hold, HoldResult } from './handles/hold.ts';
export type { ListenEvent, ListenOptions, Reader, ReadOptions, SnapshotOptions } from './handles/reader.ts';
export type { AppendResult, Shard, ShardOptions } from './handles/shard.ts';
export type { Store } from './handles/store.ts';
export type { KeyRange, KeySlice, Update } from './handles/update.ts';
export type { HoldInfo } from './state/hold-commands.ts';
export type { Retain } from './state/state.ts';
export type { ShardSize, ShardStats } from './state/stats.ts';
export type { AppendOptions } from './write/additions.ts';
export type { BatchHandle } from './write/batch-handle.ts';
