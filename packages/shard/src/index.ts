export * from './admin/index.ts';
export {
  checkFunction,
  checkInteger,
  checkName,
  checkObject,
  checkOptions,
  checkSize,
  checkText,
  describe,
  invalid,
  signalOf,
  toList,
} from './arguments.ts';
export type { BatchBuilder } from './batch-builder.ts';
export { asBuffer, type Codec, checkCodec, decodeWith, encodeWith, trustedCodecs } from './codecs/codec.ts';
export { codecs } from './codecs/codecs.ts';
export type { Tuple } from './codecs/tuple.ts';
export { connect, connectWith, type StoreLocation, type StoreOptions } from './connect.ts';
export type { ShardCore } from './core.ts';
export type { Hold, HoldResult } from './hold.ts';
export { type EncodedRange, prefixRange, singleKey } from './key-range.ts';
export { checkSchema } from './lifecycle.ts';
export type { CompactOptions, CompactReport, Progress } from './maintenance/compact.ts';
export type { GcOptions, GcReport } from './maintenance/gc.ts';
export { KeyedView, type Meta, type Mutation, type ViewEvent } from './map/keyed-view.ts';
export { retractRange } from './map/retract-range.ts';
export { newRow, type Row, sameRow } from './map/row.ts';
export { consolidate } from './part/consolidate.ts';
export { type EncodedUpdate, retimed } from './part/part.ts';
export { mergeRuns } from './read/merge-runs.ts';
export { Restarts } from './read/scan.ts';
export type { ListenEvent, ListenOptions, Reader, ReadOptions } from './reader.ts';
export type { Runtime } from './runtime.ts';
export type { AppendOptions, AppendResult, Shard, ShardOptions } from './shard.ts';
export { append } from './state/batch-commands.ts';
export type { Edits } from './state/change.ts';
export type { HoldInfo } from './state/hold-commands.ts';
export type { Retain, Schema } from './state/state.ts';
export { runsOf } from './state/state.ts';
export type { ShardSize, ShardStats } from './stats.ts';
export { checkStore, type Store } from './store.ts';
export { KiB, MAX_KEY_BYTES, MAX_VALUE_BYTES, MiB } from './tuning.ts';
export type { KeyRange, KeySlice, Update } from './update.ts';
export { abortable, ignore, Sequence, throwIfAborted } from './waiting.ts';
export type { BatchHandle } from './write/batch-handle.ts';
export { Upload } from './write/upload.ts';
