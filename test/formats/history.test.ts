import { cp } from 'node:fs/promises';
import { expect, onTestFinished, test } from 'vitest';
import { embeddedBackend } from '../support/backends.ts';
import { contents, strings } from '../support/shards.ts';

// The fixture has `retain: 0` and a `retainMs` of centuries. Tea was set to 1, 2 and 3, each before one of these dates.
const DATES = ['2026-12-20T07:40:10.478Z', '2026-12-20T07:40:11.796Z', '2026-12-20T07:40:13.119Z'];

test('a stored retainMs keeps its history, and its dates keep their meaning', async () => {
  const backend = await embeddedBackend();
  onTestFinished(backend.dispose);
  await cp(new URL('../fixtures/history', import.meta.url), backend.dir, { recursive: true });
  const shard = await (await backend.open({ maintenance: false })).openShard('stock', strings);
  await shard.compact();
  expect(await shard.stats()).toMatchObject({ since: 0, retain: 0, retainMs: 1e13, holds: [] });
  for (const [ts, date] of DATES.entries()) {
    expect(await shard.timeAt(new Date(date))).toBe(ts);
    expect(await contents(shard, ts)).toEqual([{ key: 'tea', value: String(ts + 1), ts, diff: 1 }]);
  }
});
