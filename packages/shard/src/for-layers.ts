export { singleKey } from './key-range.ts';
export { checkSchema } from './lifecycle.ts';
export { consolidate } from './part/consolidate.ts';
export { type EncodedUpdate, retimed } from './part/part.ts';
export { mergeRuns } from './read/merge-runs.ts';
export { Restarts } from './read/scan.ts';
export { runsOf } from './state/state.ts';
export { Sequence, throwIfAborted } from './waiting.ts';
export { Upload } from './write/upload.ts';
