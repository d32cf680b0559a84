import type { CatalogOptions, Tuple, Update } from 'varve';

// What test/fixtures/format-1 holds. Neither it nor these values may ever change.

export const orders: Update<Tuple, unknown>[] = [
  ...Array.from({ length: 60 }, (_, id) => ({
    key: ['order', id],
    value: { total: id * 1.5, note: 'é '.repeat(id) },
    ts: 0,
    diff: 1,
  })),
  { key: ['order', 7], value: { total: 10.5, note: 'é '.repeat(7) }, ts: 1, diff: -1 },
  { key: [null, true, -0.5, -(2n ** 63n), '\0\x01', Uint8Array.of(0, 255)], value: [null], ts: 2, diff: -(2 ** 40) },
];

export const plans = {
  ascii: { plan: ['Seq Scan', 1.5] },
  unicode: { name: 'größe 😀' },
  text: 'plain',
  'unicode text': 'größe',
  clone: { missing: undefined, big: 2n ** 70n, zero: -0, lone: '\ud800' },
  'mutable clone': {
    map: new Map([[1, new Set(['a'])]]),
    at: new Date(1e12),
    bytes: Buffer.from('ab'),
    floats: Float64Array.of(0.5),
  },
};

export const oldPlans = Object.fromEntries(
  Array.from({ length: 40 }, (_, id) => [`u${id}`, { id, plan: `join ${id} `.repeat(30) }]),
);

export interface Collections {
  tables: { name: string; columns: string[] };
}

export const tables: [string, Collections['tables']][] = [
  ['1', { name: 'orders', columns: [] }],
  ['2', { name: 'größe', columns: [] }],
];

export const catalog: CatalogOptions<Collections> = {
  name: 'catalog',
  mode: 'leader',
  generation: 5,
  collections: {
    tables: {
      version: 2,
      migrations: { 2: (table) => ({ ...table, columns: [] }) },
      unique: { name: (table) => table.name },
    },
  },
};
