export type { Catalog, CatalogChange, CatalogEvent, CatalogMode, CatalogOptions } from './handles/catalog.ts';
export { openCatalog } from './handles/open-catalog.ts';
export type { CollectionOptions, Migration } from './records/collection.ts';
export type { CatalogReads, CatalogSnapshot } from './transactions/reads.ts';
export type { Transaction } from './transactions/transaction.ts';
