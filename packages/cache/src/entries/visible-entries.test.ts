import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type Entry, factsOf, newEntry } from './entry.ts';
import { type Effect, VisibleEntries } from './visible-entries.ts';

const KEYS = ['a', 'b', 'c'];
const effect = fc
  .record({ key: fc.constantFrom(...KEYS), bytes: fc.option(fc.nat(9)), dependsOn: fc.subarray(KEYS) })
  .map(({ key, bytes, dependsOn }): Effect => {
    return [key, bytes === null ? undefined : newEntry(1, key, Buffer.alloc(bytes), factsOf({ dependsOn }, 0))];
  });
const stepsOf = (...types: string[]) =>
  fc.array(fc.record({ type: fc.constantFrom(...types), effects: fc.array(effect, { maxLength: 3 }) }));

function apply(entries: Map<string, Entry>, effects: readonly Effect[]) {
  for (const [key, entry] of effects) entry ? entries.set(key, entry) : entries.delete(key);
  return entries;
}

test('shows the stored entries, then the pending writes in order, then what a retired generation overrides', () => {
  const property = fc.property(stepsOf('store', 'stage', 'settle'), stepsOf('override', 'settle'), (live, retired) => {
    const stored = new Map<string, Entry>();
    const visible = new VisibleEntries(stored);
    const [pending, overrides]: Effect[][][] = [[], []];
    for (const { type, effects } of [...live, ...retired]) {
      if (type === 'settle') visible.settle(pending.shift() ?? []);
      else if (type === 'store') {
        for (const [key, after] of effects) {
          const before = stored.get(key);
          apply(stored, [[key, after]]);
          visible.storedChanged(key, before, after);
        }
      } else {
        (type === 'stage' ? pending : overrides).push(effects);
        visible[type as 'stage' | 'override'](effects);
      }

      const shown = apply(new Map(stored), [...pending, ...overrides].flat());
      const entries = [...shown.values()];
      const keysOf = (some: Iterable<Entry>) => Array.from(some, ({ id }) => id).sort();
      expect(keysOf(visible.all())).toEqual(keysOf(entries));
      expect([visible.size, visible.bytes]).toEqual([shown.size, entries.reduce((sum, { row }) => sum + row.bytes, 0)]);
      for (const key of KEYS) {
        expect(visible.get(key)).toBe(shown.get(key));
        expect(keysOf(visible.dependentsOf(key))).toEqual(
          keysOf(entries.filter((each) => each.dependsOn.includes(key))),
        );
      }
    }
  });
  fc.assert(property, { numRuns: 500 });
});
