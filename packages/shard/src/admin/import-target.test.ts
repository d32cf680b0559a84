import { throwIfAborted } from '@varve/base';
import { expect, test, vi } from 'vitest';
import { freshBackend } from '../../../../test/support/shards.ts';
import { withImportTarget } from './import.ts';

test('an import that is interrupted just as it creates its shard removes the shard', async () => {
  const backend = freshBackend();
  const store = await backend.open();
  const abort = new AbortController();
  const create = backend.consensus.create.bind(backend.consensus);
  vi.spyOn(backend.consensus, 'create').mockImplementation((...request) =>
    create(...request).finally(() => abort.abort()),
  );
  const schema = { kind: 'shard', keyCodec: 'string', valueCodec: 'string' } as const;
  const fill = async () => throwIfAborted(abort.signal);
  await expect(withImportTarget(store, 'copy', { schema, signal: abort.signal }, fill)).rejects.toMatchObject({
    code: 'Aborted',
  });
  expect(await store.list()).toEqual([]);
});
