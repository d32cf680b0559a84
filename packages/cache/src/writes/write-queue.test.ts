import { ignore, MiB, systemHost } from '@varve/base';
import { expect, test } from 'vitest';
import { Entry, headerOf } from '../entries/entry.ts';
import { Effect, VisibleEntries } from '../entries/visible-entries.ts';
import type { Draft } from './draft.ts';
import { WriteQueue } from './write-queue.ts';

test('a background write neither fills the backlog nor is refused by it', async () => {
  const queue = new WriteQueue(new VisibleEntries(), { host: systemHost, timeoutMs: 1000 }, async (fill) =>
    fill({} as Draft, true),
  );
  const row = { key: Buffer.alloc(0), value: Buffer.alloc(0), bytes: 300 * MiB };
  const writes = [
    queue.submit({ apply: () => 'sweep', isInternal: true }),
    queue.submit({ apply: () => 'large', effects: [new Effect('k', new Entry('k', row, headerOf({}, 0)))] }),
    queue.submit({ apply: () => 'claim', isInternal: true }),
  ];
  expect(() => queue.submit({ apply: ignore })).toThrow('waiting to be stored');
  expect(await Promise.all(writes)).toEqual(['sweep', 'large', 'claim']);
});
