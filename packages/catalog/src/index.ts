export type { Catalog, CatalogChange, CatalogEvent, CatalogMode, CatalogOptions } from './catalog.ts';
export type { CollectionOptions, Migration } from './collection.ts';
export { type CatalogDescription, describeCatalog } from './meta.ts';
export { openCatalog } from './open-catalog.ts';
export type { CatalogReads, CatalogSnapshot } from './reads.ts';
export { CATALOG_SCHEMA, catalogRange, parseCatalogKey } from './record.ts';
export { deleteRecord, editRecord, type TracedUpdate, traceCatalog } from './repair.ts';
export type { Transaction } from './transaction.ts';
