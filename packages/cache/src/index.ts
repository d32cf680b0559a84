export * from './admin/index.ts';
export type { Cache, CacheChange, CacheOptions, LookupOptions } from './cache.ts';
export type { ComputeContext } from './compute.ts';
export type { EntryOptions } from './entry.ts';

export { openCache } from './open-cache.ts';
export type { RetireOptions } from './retire.ts';
