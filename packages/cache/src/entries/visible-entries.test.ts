import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type Entry, headerOf, newEntry } from './entry.ts';
import { Effect, VisibleEntries } from './visible-entries.ts';

const KEYS = [...'abcdefgh'];
const step = fc.record({
  type: fc.constantFrom('store', 'stage', 'withdraw', 'use', 'tick'),
  key: fc.constantFrom(...KEYS),
  bytes: fc.option(fc.nat(9)),
  ttlMs: fc.option(fc.integer({ min: 1, max: 9 }), { nil: undefined }),
  dependsOn: fc.subarray(KEYS, { maxLength: 2 }),
  index: fc.nat(5),
});
const keysOf = (some: Iterable<Entry>) => Array.from(some, ({ key }) => key);

test('shows the stored entries under the pending effects, and knows which have expired and which were used last', () => {
  const property = fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
    const stored = new Map<string, Entry>();
    const visible = new VisibleEntries();
    visible.reset(stored, { ranksUse: true });
    const pending: Effect[] = [];
    let [nowMs, uses] = [0, 0];
    for (const { type, key, bytes, index, ...options } of steps) {
      const entry = bytes === null ? undefined : newEntry(1, key, Buffer.alloc(bytes), headerOf(options, nowMs));
      const used = type === 'use' ? visible.get(key) : entry;
      if (used) used.usedAt = ++uses;
      if (type === 'tick') nowMs += index;
      if (type === 'withdraw') for (const effect of pending.splice(index, 1)) visible.withdraw(effect);
      if (type === 'stage') visible.stage(pending[pending.push(new Effect(key, entry)) - 1]);
      if (type === 'store') {
        const before = stored.get(key);
        entry ? stored.set(key, entry) : stored.delete(key);
        visible.storedChanged(key, before, entry);
      }
      visible.expire(nowMs);

      const shown = new Map<string, Entry | undefined>([...stored, ...pending.map((each) => [each.key, each.entry])]);
      const entries = [...shown.values()].filter((each) => each !== undefined);
      const live = entries.filter(({ expiresAtMs = Infinity }) => expiresAtMs > nowMs);
      expect({
        all: keysOf(visible.all()).sort(),
        size: [visible.size, visible.liveBytes],
        byUse: keysOf(visible.byUse()),
        isShown: visible.get(key) === shown.get(key),
        dependents: keysOf(visible.dependentsOf(key)).sort(),
      }).toEqual({
        all: keysOf(entries).sort(),
        size: [live.length, live.reduce((sum, { row }) => sum + row.bytes, 0)],
        byUse: keysOf(live.sort((a, b) => a.usedAt - b.usedAt)),
        isShown: true,
        dependents: keysOf(entries.filter((each) => each.dependsOn.includes(key))).sort(),
      });
    }
  });
  fc.assert(property, { numRuns: 200 });
});
