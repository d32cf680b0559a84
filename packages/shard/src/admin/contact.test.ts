import { systemHost, VarveError } from '@varve/base';
import { expect, test } from 'vitest';
import type { Backends } from '../backends/backends.ts';
import { defaultTuning } from '../tuning/tuning.ts';
import { reachBlobStore } from './contact.ts';

test.each([
  [1000, 3],
  [3000, 2],
  [6000, 1],
])('a blob store that takes %i ms to fail is asked %i times', async (failureMs, attempts) => {
  let asked = 0;
  const list = async () => {
    asked++;
    throw new VarveError('Unavailable', 'away');
  };
  const backends = {
    tuning: defaultTuning,
    blobs: { list },
    host: { ...systemHost, elapsedMs: () => asked * failureMs },
  };
  await expect(reachBlobStore(backends as unknown as Backends)).rejects.toThrow('away');
  expect(asked).toBe(attempts);
});
