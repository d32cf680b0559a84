export type { MemoizeOptions } from './compute/memoize.ts';
export type { ComputeContext, ComputeOptions } from './compute/options.ts';
export type { EntryInfo, EntryOptions } from './entries/entry.ts';
export type { CarryOverOptions } from './generations/carry-over.ts';
export type { GenerationInfo } from './generations/order.ts';
export type { RetireOptions } from './generations/retire.ts';
export type { Cache } from './handles/cache.ts';
export { openCache } from './handles/open-cache.ts';
export type { CacheChange, CacheOptions, CacheStats, InvalidateOptions, LookupOptions } from './handles/options.ts';
