import { VarveError } from '@varve/base';
import type { Lock } from '@varve/consensus';
import { expect, onTestFinished, test, vi } from 'vitest';
import { memoryBackend } from '../../../../test/support/backends.ts';
import { strings } from '../../../../test/support/shards.ts';
import type { ShardState } from '../state/state.ts';
import { commitTogether } from './commit.ts';

const lost = new VarveError('OutcomeUnknown', 'No reply.');
const advance = (states: readonly ShardState[]) =>
  states.map(({ upper }) => ({ append: { upper: upper + 1, runs: [] } }));

async function setUp() {
  const backend = memoryBackend();
  onTestFinished(() => backend.dispose());
  const machinesOf = async (...names: string[]) => {
    const store = await backend.open({ maintenance: false });
    for (const name of names) await store.openShard(name, strings);
    return Promise.all(names.map(async (name) => (await store.openUntyped(name)).machine));
  };
  const uppersOf = async (...names: string[]) => (await machinesOf(...names)).map(({ state }) => state.upper);
  return { consensus: backend.consensus, machinesOf, uppersOf };
}

test('groups that overlap in any order all commit, beside single commits', async () => {
  const { machinesOf, uppersOf } = await setUp();
  const [[a, b, c], others] = [await machinesOf('a', 'b', 'c'), await machinesOf('c', 'a')];
  const round = () => [
    ...[[a, b], [c, b], [b, a], others].map((group) => commitTogether(group, advance)),
    b.commit((state) => advance([state])[0]),
  ];
  await Promise.all(Array.from({ length: 5 }, round).flat());
  expect(await uppersOf('a', 'b', 'c')).toEqual([15, 20, 10]);
});

test('a refusal is judged on the latest states, and leaves the logs free', async () => {
  const { machinesOf } = await setUp();
  const [stale, fresh] = [await machinesOf('a', 'b'), await machinesOf('a', 'b')];
  await commitTogether(fresh, advance);
  expect(await commitTogether(stale, () => undefined)).toMatchObject({ before: [{ upper: 1 }, { upper: 1 }] });
  expect((await commitTogether(fresh, advance)).changes).toHaveLength(2);
});

test.each<[string, (lock: Lock, ...appends: Parameters<Lock['append']>) => unknown]>([
  ['the reply', (lock, appends) => lock.append(appends)],
  ['the request', (lock) => lock.release()],
])('a group is applied once if %s is lost', async (_, effect) => {
  const { consensus, machinesOf, uppersOf } = await setUp();
  const machines = await machinesOf('a', 'b');
  const take = consensus.lock.bind(consensus);
  vi.spyOn(consensus, 'lock').mockImplementationOnce(async (logs) => {
    const lock = (await take(logs)) as Lock;
    const append: Lock['append'] = async (appends) => {
      await effect(lock, appends);
      throw lost;
    };
    return { ...lock, append };
  });
  await commitTogether(machines, advance);
  expect(machines.map(({ state }) => state.upper)).toEqual([1, 1]);
  expect(await uppersOf('a', 'b')).toEqual([1, 1]);
});
