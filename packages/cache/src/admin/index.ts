export { generationRange } from '../entry.ts';
export { CACHE_SCHEMA, type Generation, generationsOf } from '../generations.ts';
export { cacheKeyNamer, deleteEntry, EntryDescriber, entryRange } from './entries.ts';
export { allButNewest, type GenerationSummary, retireGenerations, summarizeGenerations } from './generations.ts';
export { importEntries, readPlainEntries } from './import-entries.ts';
