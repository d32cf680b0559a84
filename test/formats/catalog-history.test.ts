import { cp } from 'node:fs/promises';
import { openCatalog } from 'varve';
import { expect, onTestFinished, test } from 'vitest';
import { embeddedBackend } from '../support/backends.ts';

// The fixture's first leader had `items` at version 2, and set `a` to 1. The second migrated it to version 3, which
// multiplies by ten, and set `b` to 2.
test("a catalog's stored history keeps its versions", async () => {
  const backend = await embeddedBackend();
  onTestFinished(backend.dispose);
  await cp(new URL('../fixtures/catalog-history', import.meta.url), backend.dir, { recursive: true });
  const items = { version: 4, migrations: { 3: (n) => n * 10, 4: (n) => n + 1 } };
  const catalog = await openCatalog(await backend.open(), { name: 'catalog', mode: 'leader', collections: { items } });
  const snapshots = await Promise.all([0, 1, 2, 3].map((ts) => catalog.snapshotAt(ts)));
  expect(snapshots.map((snapshot) => snapshot.entries('items').join(' '))).toEqual(['', 'a,11', 'a,11', 'a,11 b,3']);
});
