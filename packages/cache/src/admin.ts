// The operator's code. Only cache-admin loads it.
export { explainRemovals, onInvalidationForAll, type RemovalReport } from './admin/causes.ts';
export { cacheKeyNamer, EntryDescriber, entryRange, storedMadeFrom } from './admin/entries.ts';
export {
  absorbing,
  allButNewest,
  type CacheSummary,
  type GenerationSummary,
  retireGenerations,
  summarizeCache,
} from './admin/generations.ts';
export { importEntries, readPlainEntries } from './admin/import-entries.ts';
export { deleteEntry, invalidate, keysReachedBy } from './admin/removing.ts';
export { generationRange } from './entries/entry.ts';
export { CACHE_SCHEMA, type Generation, generationsOf } from './generations/generations.ts';
export { compactCache } from './replica/compact.ts';
