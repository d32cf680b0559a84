import { MemoryConsensus } from '@varve/consensus';
import { expect, test, vi } from 'vitest';
import { useFakeTime } from '../../../../test/support/shards.ts';
import { Backends } from '../backends/backends.ts';
import { MemoryBlobStore } from '../blob/memory.ts';
import { Contention } from './contention.ts';

/** A busy writer that has lost so often that its next pause is the longest. */
async function heatedWriter() {
  useFakeTime();
  const contention = new Contention(
    new Backends({ consensus: new MemoryConsensus(), blobs: new MemoryBlobStore() }),
    'a',
  );
  /** Loses a race, and says on the fake clock how long it stayed away. */
  const lose = async (newEntries: number) => {
    const startMs = performance.now();
    await contention.lost(async () => newEntries);
    return performance.now() - startMs;
  };
  const settled = async <T>(work: Promise<T>) => (await Promise.all([work, vi.runAllTimersAsync()]))[0];
  for (let count = 0; count < 10; count++) {
    contention.finished();
    await settled(lose(0));
  }
  contention.finished();
  return { lose, settled };
}

test('a writer steps aside for a busy winner, and not twice for one commit', async () => {
  const { lose, settled } = await heatedWriter();
  expect(await settled(lose(20))).toBeGreaterThanOrEqual(400);
  expect(await settled(lose(20))).toBeLessThanOrEqual(50);
});

test('a writer does not wait for a winner that has made one commit and gone', async () => {
  const { lose, settled } = await heatedWriter();
  expect(await settled(lose(1))).toBe(10);
});

test('two commits of one writer that both lose come back together', async () => {
  const { lose, settled } = await heatedWriter();
  const [write, merge] = await settled(Promise.all([lose(20), lose(20)]));
  expect(merge).toBe(write);
});
