import { test } from 'vitest';
import { serverBackend } from '../support/backends.ts';
import { checkShardModel } from './shard-model.ts';

test('a shard on Postgres and S3 agrees with a plain sum', async () => checkShardModel(await serverBackend(), 15));
