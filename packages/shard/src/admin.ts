// The operator's code. Only cache-admin loads it.
export { reachBlobStore, storesBeside } from './admin/contact.ts';
export { type ExportOptions, exportShard } from './admin/export.ts';
export { isExportHeader, parseHeader } from './admin/export-format.ts';
export { importShard, withImportTarget } from './admin/import.ts';
export { type BatchSummary, type Inspection, inspectShard } from './admin/inspect.ts';
export { badLine, type JsonLine, parseExactJson, readJsonLines } from './admin/json-lines.ts';
export { decodeOrBytes, isInRange, readKeys, readRange, traceUpdates } from './admin/read.ts';
export { release } from './admin/release.ts';
export { rewriteKey } from './admin/rewrite-key.ts';
export { type ShardSummary, summaryOf } from './admin/summary.ts';
export { type Tally, tally } from './admin/tally.ts';
export { type KeyNamer, type Verification, verifyShard } from './admin/verify.ts';
export { type WatchedUpdates, watchUpdates } from './admin/watch.ts';
export { connectWith } from './handles/connect.ts';
export { checkSchema, dropShard } from './lifecycle/create-and-drop.ts';
export type { OpenShard } from './lifecycle/open-shard.ts';
export type { EncodedUpdate } from './part/part.ts';
export { timeAt } from './read/time-at.ts';
