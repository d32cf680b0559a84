// The operator's code. Only cache-admin loads it.
export { cacheKeyNamer, deleteEntry, EntryDescriber, entryRange } from './admin/entries.ts';
export {
  absorbing,
  allButNewest,
  type Backlog,
  backlogOf,
  type GenerationSummary,
  retireGenerations,
  summarizeGenerations,
} from './admin/generations.ts';
export { importEntries, readPlainEntries } from './admin/import-entries.ts';
export { generationRange } from './entries/entry.ts';
export { CACHE_SCHEMA, type Generation, generationsOf } from './generations/generations.ts';
export { compactCache } from './replica/expiry.ts';
