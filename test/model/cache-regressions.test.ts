import { expect, test } from 'vitest';
import { checkCachePlan } from './cache-model.ts';
import type { Part, Plan, Recipe, Step } from './cache-plans.ts';
import { virtualStage } from './cache-stage.ts';

/** The processes: two of one generation, a read-only one of the same, and one of the next generation. */
const [B, G] = [1, 3];

const recipe = (key: string, parts: Part[] = [], more: Partial<Recipe> = {}): Recipe => ({ key, parts, ...more });
const nest = (...args: Parameters<typeof recipe>): Part => ({ compute: recipe(...args) });
const compute = (...args: Parameters<typeof recipe>): Step => ({ do: 'compute', recipe: recipe(...args) });
const invalidate = (...ids: string[]): Step => ({ do: 'invalidate', ids });
const on = (process: number, step: Step): Step => ({ ...step, on: process });
const t1: Part = { source: 't1' };
const slowT1: Part = { source: 't1', pause: true };

/** Plans on which the model has caught the cache. Each is named for what is right. */
const plans: Record<string, Plan> = {
  'a result does not overwrite an update that was pending when it began': {
    steps: [{ do: 'update', put: { key: 'c' }, haste: 0 }, compute('c')],
  },
  'a caller does not join a computation whose inner one has been invalidated': {
    steps: [compute('b', [nest('c', [slowT1])]), invalidate('t1'), compute('b')],
  },
  'reconcile reaches a computation that is under way': {
    steps: [compute('a', [slowT1]), { do: 'reconcile', ids: ['t1'] }],
  },
  'a result that waits for its commit is hidden once sync has seen its invalidation': {
    steps: [
      on(B, compute('c', [slowT1])),
      on(B, { do: 'trouble', trouble: 'hold requests' }),
      invalidate('t1'),
      on(B, { do: 'sync' }),
    ],
  },
  'a retired handle that missed an invalidation does not serve the entry': {
    steps: [compute('ab'), on(B, { do: 'trouble', trouble: 'down' }), invalidate('ab'), on(G, { do: 'retire' })],
    shortLog: true,
  },
  'a retired handle notices a drop': {
    steps: [compute('a'), on(G, { do: 'retire' }), on(B, { do: 'drop' })],
  },
  'a chain survives a link that is too large to store': {
    steps: [compute('ab', [nest('b', [t1])], { padding: 700 }), compute('a', [nest('ab')])],
    probes: ['t1'],
    maxBytes: 400,
    latencyMs: 2,
  },
  'a chain survives a link that expires and is computed from something else': {
    steps: [compute('a', [nest('b', [t1], { ttlMs: 5 })]), { do: 'wait', n: 30 }, compute('b')],
    probes: ['t1'],
  },
  'a chain survives a link that is computed for another fingerprint': {
    steps: [compute('c', [t1]), compute('b', [{ get: 'c' }, nest('c', [], { fingerprint: 'g' })])],
    probes: ['t1'],
  },
  'delete does not count an expired entry': {
    steps: [
      { do: 'set', puts: [{ key: 'c', ttlMs: 300 }] },
      { do: 'wait', n: 400 },
      { do: 'delete', key: 'c' },
    ],
  },
  'an exclusive computation does not overwrite what was set while it waited for its claim': {
    steps: [compute('ab', [], { exclusive: true }), { do: 'set', puts: [{ key: 'ab' }] }],
    latencyMs: 6,
  },
  'a refresh that was made from a dependent of the old entry is reached through that': {
    steps: [compute('a', [t1]), compute('b', [{ get: 'a' }]), compute('a', [nest('b')], { refreshAfterMs: 0 })],
    probes: ['t1'],
  },
  'a result does not overwrite an update that a pending invalidation hid without reaching it': {
    steps: [
      { do: 'update', put: { key: 'a' } },
      { do: 'look' },
      { do: 'sync' },
      on(B, compute('a', [t1])),
      on(B, invalidate('t1')),
      on(B, compute('a')),
    ],
    latencyMs: 3,
  },
  'one commit that invalidates and stores a key again reaches what was made from a waiting result for that key': {
    steps: [
      compute('a', [nest('c', [slowT1])]),
      on(G, compute('c')),
      on(B, invalidate('t1')),
      on(B, compute('c', [t1])),
    ],
    latencyMs: 6,
  },
  'a chain survives a link that another process stores, and a clear from before the computation removes': {
    steps: [
      { do: 'clear', key: 'a' },
      on(B, invalidate()),
      on(B, compute('ab', [t1])),
      { do: 'clear', key: 'ab' },
      compute('a', [nest('ab', [t1])]),
    ],
    probes: ['t1'],
    latencyMs: 1,
  },
  'an overwritten link does not hide that a result beneath it was never stored': {
    steps: [
      compute('a', [nest('ab', [nest('b', [slowT1])])]),
      { do: 'set', puts: [{ key: 'ab', dependsOn: ['b'] }] },
      { do: 'set', puts: [{ key: 'b' }] },
    ],
    probes: ['t1'],
  },
  'a result is not stored over a write that was evicted in its own commit': {
    steps: [
      on(B, compute('b', [{ pause: true }])),
      {
        do: 'set',
        puts: [
          { key: 'b', padding: 200 },
          { key: 'c', padding: 200 },
        ],
      },
    ],
    maxBytes: 300,
  },
  'a link that a pending invalidation hides does not stand in for an overwritten result': {
    steps: [
      {
        do: 'compute',
        recipe: {
          key: 'a',
          parts: [
            { compute: { key: 'b', parts: [{ compute: { key: 'c', dependsOn: ['t2'], parts: [{ source: 't1' }] } }] } },
          ],
        },
      },
      { on: 1, do: 'compute', recipe: { key: 'ab', parts: [{ compute: { key: 'c', parts: [{ source: 't1' }] } }] } },
      { do: 'post', ids: ['t2'] },
    ],
    probes: ['t1'],
    latencyMs: 6,
  },
  'nor does such a link keep a longer chain whole': {
    steps: [
      { do: 'post', ids: ['t1', 'a'] },
      { do: 'set', puts: [{ key: 'a' }] },
      {
        do: 'compute',
        recipe: { key: 'ab', parts: [{ compute: { key: 'b', dependsOn: ['t1'], parts: [{ pause: true }] } }] },
      },
      {
        on: 1,
        do: 'compute',
        recipe: {
          key: 'a',
          parts: [
            { compute: { key: 'ab', parts: [{ compute: { key: 'b', parts: [{ source: 't1', pause: true }] } }] } },
          ],
        },
      },
    ],
    probes: ['t1'],
  },
  'callers of a dropped cache share a computation that began after the drop': {
    steps: [
      {
        do: 'compute',
        recipe: { key: 'a', parts: [{ pause: true }, { compute: { key: 'ab', parts: [{ compute: { key: 'b' } }] } }] },
      },
      { do: 'drop' },
      { do: 'compute', recipe: { key: 'a', parts: [{ pause: true }, { compute: { key: 'b' } }] } },
      { do: 'sync' },
    ],
  },
  'a result does not cover an update that an invalidation hid, and then spared': {
    steps: [
      {
        do: 'compute',
        recipe: {
          key: 'a',
          parts: [
            { source: 't2', pause: true },
            { compute: { key: 'a', parts: [{ compute: { key: 'b', parts: [{ source: 't1' }] }, pause: true }] } },
          ],
        },
      },
      { do: 'reconcile', ids: ['t2'] },
      { do: 'resume', n: 2 },
      { do: 'update', put: { key: 'b', dependsOn: [] } },
      { do: 'invalidate', ids: ['t1'] },
      { do: 'compute', recipe: { key: 'ab', parts: [{ compute: { key: 'b' } }] } },
    ],
    latencyMs: 1,
  },
  'a waiting result goes with the entry that stood in for its link': {
    steps: [
      {
        do: 'compute',
        recipe: { key: 'a', parts: [{ compute: { key: 'ab', parts: [{ source: 't1', pause: true }] } }] },
      },
      { do: 'trouble', trouble: 'hold requests' },
      { on: 1, do: 'set', puts: [{ key: 'ab', dependsOn: ['t1'] }] },
      { on: 1, do: 'set', puts: [{ key: 'ab' }] },
    ],
    probes: ['t1'],
  },
  'a pending set does not stand in for a link, as an invalidation may be committed before it': {
    steps: [
      {
        do: 'compute',
        recipe: { key: 'a', parts: [{ compute: { key: 'c', parts: [{ source: 't2', pause: true }] } }] },
      },
      { on: 1, do: 'invalidate', ids: ['t2'] },
      { do: 'set', puts: [{ key: 'c', dependsOn: ['t2'] }] },
    ],
    latencyMs: 2,
  },
  "an entry stays expired when the host's clock goes back during a commit": {
    steps: [
      {
        do: 'compute',
        recipe: { key: 'a', parts: [{ compute: { key: 'ab', ttlMs: 5, parts: [{ get: 'b', pause: true }] } }] },
      },
      { do: 'resume', n: 3 },
      { do: 'pass' },
      { do: 'compute', recipe: { key: 'ab' } },
      { on: 1, do: 'invalidate', ids: ['b'] },
      { on: 1, do: 'jump', n: -3600000 },
    ],
    latencyMs: 3,
  },
  'an outer result does not rest on two entries that other processes stored for its links': {
    steps: [
      {
        do: 'compute',
        recipe: {
          key: 'a',
          parts: [
            { compute: { key: 'b', parts: [{ compute: { key: 'c', parts: [{ source: 't1', pause: true }] } }] } },
          ],
        },
      },
      {
        on: 1,
        do: 'set',
        puts: [
          { key: 'c', dependsOn: ['t1'] },
          { key: 'b', dependsOn: ['c'] },
        ],
      },
      { do: 'sync' },
      { do: 'trouble', trouble: 'hold requests' },
      { on: 1, do: 'set', puts: [{ key: 'c' }] },
      { do: 'resume', n: 0 },
    ],
    probes: ['t1'],
  },
  'nor does one that waits for its commit': {
    steps: [
      { do: 'trouble', trouble: 'hold requests' },
      {
        on: 1,
        do: 'set',
        puts: [
          { key: 'a', dependsOn: ['t1'] },
          { key: 'b', dependsOn: ['a'] },
        ],
      },
      { on: 1, do: 'set', puts: [{ key: 'a' }] },
      {
        do: 'compute',
        recipe: {
          key: 'c',
          parts: [{ compute: { key: 'b', parts: [{ compute: { key: 'a', parts: [{ source: 't1' }] } }] } }],
        },
      },
    ],
    probes: ['t1'],
  },
  'a pending update takes the dependencies from the entry that overwrote a link': {
    steps: [
      {
        do: 'compute',
        recipe: { key: 'a', parts: [{ compute: { key: 'c', parts: [{ source: 't1', pause: true }] } }] },
      },
      { do: 'set', puts: [{ key: 'c', dependsOn: ['t1'] }] },
      { do: 'trouble', trouble: 'hold requests' },
      { do: 'update', put: { key: 'c', dependsOn: [] } },
      { do: 'resume', n: 0 },
    ],
    probes: ['t1'],
  },
  'an earlier delete removes the entry that overwrote a link': {
    steps: [
      { do: 'trouble', trouble: 'hold requests' },
      { on: 1, do: 'set', puts: [{ key: 'c', dependsOn: ['t1'] }] },
      { do: 'delete', key: 'c' },
      {
        do: 'compute',
        recipe: { key: 'a', parts: [{ compute: { key: 'c', parts: [{ source: 't1', pause: true }] } }] },
      },
      { do: 'pass' },
      { do: 'resume', n: 0 },
    ],
    probes: ['t1'],
  },
  'an expired link is set again behind an invalidation': {
    steps: [
      { do: 'compute', recipe: { key: 'c', ttlMs: 20, parts: [{ source: 't1' }] } },
      { do: 'compute', recipe: { key: 'a', parts: [{ get: 'c', pause: true }] } },
      { do: 'wait', n: 3000 },
      { on: 1, do: 'compact' },
      { do: 'sync' },
      { do: 'trouble', trouble: 'hold requests' },
      { on: 1, do: 'invalidate', ids: ['t1'] },
      { do: 'set', puts: [{ key: 'c', dependsOn: ['t1'] }] },
    ],
  },
  'a later commit lets a pending post reach the link of a running computation': {
    steps: [
      { do: 'compute', recipe: { key: 'c', dependsOn: ['b'], parts: [{ source: 't1' }] } },
      { do: 'compute', recipe: { key: 'a', parts: [{ get: 'c', pause: true }] } },
      { on: 1, do: 'trouble', trouble: 'deaf' },
      { do: 'post', ids: ['t2'] },
      { do: 'sync' },
      { on: 1, do: 'set', puts: [{ key: 'b', dependsOn: ['t2'] }] },
    ],
    probes: ['t1'],
  },
  'or the link of a waiting result': {
    steps: [
      { do: 'compute', recipe: { key: 'c', dependsOn: ['b'], parts: [{ source: 't1' }] } },
      { on: 1, do: 'trouble', trouble: 'deaf' },
      { do: 'post', ids: ['t2'] },
      { do: 'sync' },
      { do: 'trouble', trouble: 'hold requests' },
      { on: 1, do: 'set', puts: [{ key: 'b', dependsOn: ['t2'] }] },
      { do: 'compute', recipe: { key: 'a', parts: [{ get: 'c' }] } },
    ],
    probes: ['t1'],
  },
  'an outer computation joins an older one, whose link was replaced before the outer began': {
    steps: [
      { do: 'compute', recipe: { key: 'c', parts: [{ source: 't1' }] } },
      { do: 'compute', recipe: { key: 'b', skipStore: true, parts: [{ get: 'c', pause: true }] } },
      { do: 'compute', recipe: { key: 'c', fingerprint: 'g' } },
      { do: 'compute', recipe: { key: 'a', parts: [{ compute: { key: 'b' }, pause: true }] } },
      { do: 'resume', n: 0 },
      { do: 'invalidate', ids: ['t1'] },
      { do: 'compute', recipe: { key: 'a' } },
    ],
  },
  'the last entry that depends on an id comes and goes while a reconcile waits': {
    steps: [
      { do: 'trouble', trouble: 'hold requests' },
      { on: 1, do: 'compute', recipe: { key: 'c', parts: [{ source: 't1' }] } },
      { do: 'reconcile', ids: ['t1'] },
      { do: 'pass' },
      { do: 'compute', recipe: { key: 'a', parts: [{ get: 'c', pause: true }] } },
      { on: 1, do: 'compute', recipe: { key: 'c', fingerprint: 'g' } },
      { do: 'heal' },
      { do: 'wait', n: 20 },
    ],
  },
  'an entry comes, is read and is evicted while the invalidation of its key waits': {
    steps: [
      { do: 'trouble', trouble: 'hold requests' },
      { on: 1, do: 'compute', recipe: { key: 'c', padding: 200 } },
      { do: 'invalidate', ids: ['c'] },
      { do: 'pass' },
      { do: 'compute', recipe: { key: 'a', parts: [{ get: 'c' }] } },
      { on: 1, do: 'compute', recipe: { key: 'b', padding: 200 } },
      { do: 'heal' },
      { do: 'wait', n: 20 },
    ],
    maxBytes: 400,
  },
  'carryOver replaces an expired link that a computation has read': {
    steps: [
      { do: 'compute', recipe: { key: 'c', fingerprint: 'f' } },
      { on: 3, do: 'compute', recipe: { key: 'c', ttlMs: 20, parts: [{ source: 't1' }] } },
      { on: 3, do: 'compute', recipe: { key: 'a', parts: [{ get: 'c', pause: true }] } },
      { do: 'wait', n: 50 },
      { on: 3, do: 'carry', keys: ['c'] },
      { do: 'wait', n: 20 },
    ],
    probes: ['t1'],
  },
};

test.each(Object.entries(plans))('%s', async (_, plan) => {
  await expect(checkCachePlan(plan, virtualStage())).resolves.toBeUndefined();
});
