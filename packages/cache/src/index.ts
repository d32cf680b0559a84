export type { ComputeContext } from './compute/computer.ts';
export type { EntryOptions } from './entries/entry.ts';
export type { GenerationInfo } from './generations/order.ts';
export type { RetireOptions } from './generations/retire.ts';
export type { Cache, CacheChange, CacheOptions, LookupOptions } from './handles/cache.ts';
export { openCache } from './handles/open-cache.ts';
