// The operator's code. Only cache-admin loads it.

export { deleteRecord, editRecord, type TracedUpdate, traceCatalog } from './admin/repair.ts';
export { type CatalogDescription, describeCatalog } from './records/meta.ts';
export { CATALOG_SCHEMA, catalogRange, parseCatalogKey } from './records/record.ts';
export { rewindingVersions } from './records/version-history.ts';
