import { expect, test } from 'vitest';
import { checkCachePlan } from './cache-model.ts';
import { type Plan, type Read, type Recipe, type Role, SOURCES, type Step } from './cache-plans.ts';
import { virtualStage } from './cache-stage.ts';

const recipe = (key: string, reads: Read[] = [], more: Partial<Recipe> = {}): Recipe => ({ key, reads, ...more });
const nest = (...args: Parameters<typeof recipe>): Read => ({ compute: recipe(...args) });
const compute = (...args: Parameters<typeof recipe>): Step => ({ do: 'compute', recipe: recipe(...args) });
const set = (key: string, ...dependsOn: string[]): Step => ({ do: 'set', recipes: [{ key, dependsOn }] });
const update = (key: string, dependsOn?: string[]): Step => ({ do: 'update', recipe: { key, dependsOn } });
const invalidate = (...ids: string[]): Step => ({ do: 'invalidate', ids });
const onCommit = (...ids: string[]): Step => ({ do: 'invalidate in SQL', ids });
const reconcile = (...ids: string[]): Step => ({ do: 'reconcile without', ids });
const wait = (n: number): Step => ({ do: 'wait', n });
const on =
  (role: Role) =>
  (step: Step): Step => ({ ...step, on: role });
const [B, green] = [on('B'), on('green')];
const [sync, pass, heal, retire, drop] = (['sync', 'pass', 'heal', 'retire', 'drop'] as const).map((name) => ({
  do: name,
}));
const [hold, down, deaf] = (['hold requests', 'down', 'deaf'] as const).map(
  (trouble): Step => ({ do: 'trouble', trouble }),
);
const resume: Step = { do: 'resume', n: 0 };
const [t1, t2, pause] = [{ source: 't1' }, { source: 't2' }, { pause: true }];
const slow = (read: Read): Read => ({ ...read, pause: true });
const [g, short, large] = [{ fingerprint: 'g' }, { ttlMs: 20 }, { padding: 200 }];

/** Races in which the model has caught the cache, or which random plans seldom reach. A link is an entry that another one was made from. */
const races: Record<string, Step[] | Plan> = {
  'a caller joins a computation whose inner one is stale': [
    compute('b', [nest('c', [slow(t1)])]),
    invalidate('t1'),
    compute('b'),
  ],
  'a reconcile meets a computation': [compute('a', [slow(t1)]), reconcile('t1')],
  'a sync sees the invalidation of a waiting result': [B(compute('c', [slow(t1)])), B(hold), invalidate('t1'), B(sync)],
  'a retired handle misses an invalidation': {
    steps: [compute('b'), B(down), invalidate('b'), green(retire)],
    shortLog: true,
  },
  'a retired handle meets a drop': [compute('a'), green(retire), green(drop)],
  'a dropped cache computes': [
    compute('a', [pause, nest('b', [nest('c')])]),
    drop,
    compute('a', [pause, nest('c')]),
    sync,
  ],
  'a computation begins behind an update': [{ ...update('c'), haste: 0 }, compute('c')],
  'a set lands while a claim is awaited': [compute('b', [], { exclusive: true }), set('b')],
  'an invalidation hides an update, and spares it': [
    update('a'),
    sync,
    B(compute('a', [t1])),
    B(invalidate('t1')),
    B(compute('a')),
  ],
  'a link is too large to store': {
    steps: [compute('b', [nest('c', [t1])], { padding: 700 }), compute('a', [nest('b')])],
    maxBytes: 400,
  },
  'a link expires, and is computed from something else': [
    compute('a', [nest('b', [t1], short)]),
    wait(50),
    compute('b'),
  ],
  'a link is computed for another fingerprint': [compute('c', [t1]), compute('b', [{ get: 'c' }, nest('c', [], g)])],
  'a link is refreshed from its own dependent': [
    compute('a', [t1]),
    compute('b', [{ get: 'a' }]),
    compute('a', [nest('b')], { refreshAfterMs: 0 }),
  ],
  'one commit invalidates a link and stores it again': [
    compute('a', [nest('c', [slow(t1)])]),
    B(invalidate('t1')),
    B(compute('c', [t1])),
  ],
  'an earlier clear removes the link': [
    B(compute('b', [t1])),
    { do: 'clear', key: 'b' },
    compute('a', [nest('b', [t1])]),
  ],
  'two links are set while they are computed': [
    compute('a', [nest('b', [nest('c', [slow(t1)])])]),
    set('b', 'c'),
    set('c'),
  ],
  "a transaction hides a rival's link": [
    compute('a', [nest('b', [nest('c', [t1, t2])])]),
    B(compute('d', [nest('c', [t1])])),
    onCommit('t2'),
  ],
  'a transaction hides the middle of a chain': [
    onCommit('t1', 'a'),
    set('a'),
    compute('b', [nest('c', [slow(t1)])]),
    B(compute('a', [nest('b', [nest('c', [slow(t1)])])])),
  ],
  'a rival sets a link twice': [compute('a', [nest('b', [slow(t1)])]), hold, B(set('b', 't1')), B(set('b'))],
  'a rival sets two links, and cuts one': [
    compute('a', [nest('b', [nest('c', [slow(t1)])])]),
    B(set('c', 't1')),
    B(set('b', 'c')),
    sync,
    hold,
    B(set('c')),
    resume,
  ],
  'a rival does so while the result waits': [
    hold,
    B(set('a', 't1')),
    B(set('b', 'a')),
    B(set('a')),
    compute('c', [nest('b', [nest('a', [t1])])]),
  ],
  'a waiting update cuts a link': [
    compute('a', [nest('c', [slow(t1)])]),
    set('c', 't1'),
    hold,
    update('c', []),
    resume,
  ],
  'a waiting delete removes a link': [
    hold,
    B(set('c', 't1')),
    { do: 'delete', key: 'c' },
    compute('a', [nest('c', [slow(t1)])]),
    pass,
    resume,
  ],
  'a later commit lets a transaction reach a link': [
    compute('c', [t1], { dependsOn: ['b'] }),
    compute('a', [slow({ get: 'c' })]),
    B(deaf),
    onCommit('t2'),
    sync,
    B(set('b', 't2')),
  ],
  'it reaches the link of a waiting result': [
    compute('c', [t1], { dependsOn: ['b'] }),
    B(deaf),
    onCommit('t2'),
    sync,
    hold,
    B(set('b', 't2')),
    compute('a', [{ get: 'c' }]),
  ],
  'a joined computation read a link that has been replaced': [
    compute('c', [t1]),
    compute('b', [slow({ get: 'c' })], { ending: 'skipStore' }),
    compute('c', [], g),
    compute('a', [slow(nest('b'))]),
    resume,
    invalidate('t1'),
    compute('a'),
  ],
  'a link comes and goes while a reconcile waits': [
    hold,
    B(compute('c', [t1])),
    reconcile('t1'),
    pass,
    compute('a', [slow({ get: 'c' })]),
    B(compute('c', [], g)),
    heal,
    wait(20),
  ],
  'a link comes and is evicted while its invalidation waits': {
    steps: [
      hold,
      B(compute('c', [], large)),
      invalidate('c'),
      pass,
      compute('a', [{ get: 'c' }]),
      B(compute('b', [], large)),
      heal,
    ],
    maxBytes: 400,
  },
  'carryOver replaces an expired link': [
    compute('c'),
    green(compute('c', [t1], short)),
    green(compute('a', [slow({ get: 'c' })])),
    wait(50),
    green({ do: 'carry over', keys: ['c'] }),
    wait(20),
  ],
  'an older result shares a commit with an update': [
    compute('a', [pause], g),
    set('c'),
    { ...update('a'), haste: 0 },
    resume,
  ],
  'a set commits between two calls': [
    B({ do: 'compute', recipe: recipe('m:()'), after: recipe('n:()', [slow({ get: 'd' })]) }),
    B({ do: 'set', recipes: [{ key: 'n:()' }], haste: 16 }),
  ],
  'a caller holds a value that its own transaction has invalidated': [
    set('b'),
    { do: 'invalidate on commit', ids: ['b'], haste: 1 },
    compute('b'),
    compute('a', [nest('b')], { dependsOn: ['b'] }),
  ],
  'a key is declared beneath its own entry': [
    compute('b', [nest('c', [], { dependsOn: ['b'] })]),
    compute('a', [{ get: 'b' }]),
    reconcile('b'),
  ],
  'a retired handle invalidates, and reads through its twin': [
    compute('c', [t1]),
    green(retire),
    invalidate('t1'),
    compute('b', [{ ...nest('c'), via: 'twin' }]),
  ],
  'a set that is not kept meets an older result': [
    green(invalidate('t1')),
    compute('c'),
    onCommit('t2'),
    B(set('c', 't2')),
  ],
  'a refresh revokes its own link': {
    steps: [
      compute('a', [t2]),
      compute('a', [nest('b', [nest('c', [], { dependsOn: ['a'], ending: 'throw' })])], { refreshAfterMs: 0 }),
    ],
    probes: ['t2'],
    maxBytes: 15_000,
  },
  'an update reads an entry that its commit updates and then invalidates': [
    B(hold),
    B(compute('a', [t2])),
    hold,
    update('a'),
    invalidate('t2'),
    { do: 'update', recipe: recipe('d', [{ get: 'a' }]) },
    B(heal),
    wait(50),
  ],
  'a caller joins after its own transaction, and after one that it did not expect': [
    compute('a', [nest('c', [{ ...slow(t2), declare: 'late' }])]),
    onCommit('b'),
    { do: 'invalidate on commit', ids: ['t2'] },
    compute('c'),
  ],
  'a set relies on a link that an earlier invalidation in its commit removes': {
    steps: [
      compute('a', [nest('b', [nest('c'), { ...nest('c', [t2]), via: 'B' }])]),
      B(invalidate('t2')),
      compute('a'),
      compute('c'),
      { do: 'delete', key: 'c' },
      B(set('c', 'a')),
    ],
    ballast: 2500,
    probes: ['t2'],
  },
  'a setMany replaces a waiting link of what it declares': {
    steps: [
      compute('a', [nest('b', [nest('c', [t1])])]),
      { do: 'set', recipes: [{ key: 'a' }, { key: 'b', dependsOn: ['a'] }] },
    ],
    ballast: 2500,
  },
  'a callback reads through a handle that lags': [
    compute('c', [t1]),
    B(sync),
    B(hold),
    invalidate('t1'),
    wait(30),
    compute('b', [{ get: 'c', via: 'B' }]),
  ],
  'a link beneath a computation is deleted before its invalidation': [
    compute('b', [nest('c', [t1])]),
    compute('a', [slow({ get: 'b' })]),
    { do: 'delete', key: 'c' },
    set('c'),
    invalidate('t1'),
    compute('a'),
  ],
  'a handle that is computing misses an invalidation': {
    steps: [
      B({ do: 'compute', recipe: recipe('a'), after: recipe('b', [slow(t1)]) }),
      B(down),
      invalidate('t1'),
      { do: 'churn' },
      { do: 'compact' },
      B(heal),
      B(sync),
      wait(50),
    ],
    shortLog: true,
  },
  'a read-only handle hides an entry that had only missed a key, which a reconcile then removes': [
    compute('a', [{ get: 'd' }]),
    onCommit('t1'),
    on('reader')(invalidate()),
    compute('b', [nest('c', [nest('d', [t1])])]),
    reconcile('t1'),
  ],
  'a callback joins a call that is waiting for its own claim': [
    compute('b', [pause, { compute: recipe('b'), via: 'B' }], { exclusive: true }),
    B(compute('b', [], { exclusive: true })),
  ],
  'a callback catches the failure of a read through a closed handle': [
    B(compute('a', [{ compute: recipe('b'), via: 'A' }], { exclusive: true })),
    { do: 'reopen' },
  ],
  'a second call stores a key just before the first gives out a value that it could not store': [
    { do: 'compute', recipe: recipe('a'), after: recipe('b', [slow({ getMany: ['d'] })], { ending: 'unstorable' }) },
    { do: 'compute', recipe: recipe('a'), after: recipe('b') },
  ],
  'a handle is opened again while a transaction of its process is open': [
    { do: 'invalidate on commit', ids: ['t2'], pause: true },
    { do: 'invalidate on commit', ids: [], pause: true },
    { on: 'green', do: 'resume', n: 3 },
    { do: 'reopen' },
    compute('c', [slow(nest('d', [{ source: 't2' }])), nest('d'), nest('d')]),
  ],
  'another process stores a key whose value the caller holds': [
    hold,
    { do: 'compute', recipe: recipe('a'), after: recipe('b', [slow(t1)]) },
    B(compute('b')),
  ],
};

const declaring = (plan: Plan): Plan =>
  JSON.parse(JSON.stringify(plan), (_, value) => (value.get || value.compute ? { declare: 'early', ...value } : value));

test.each(Object.entries(races))('nothing is stale when %s', async (_, race) => {
  const plan = {
    probes: SOURCES,
    oneProcess: JSON.stringify(race).includes('via'),
    ...(Array.isArray(race) ? { steps: race } : race),
  };
  for (const way of [plan, declaring(plan), { ...plan, ballast: 5000 }])
    for (const latencyMs of [0, 1, 2, 3, 6])
      await expect(checkCachePlan({ ...way, latencyMs }, virtualStage())).resolves.toBeUndefined();
});
