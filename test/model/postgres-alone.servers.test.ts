import { test } from 'vitest';
import { postgresBackend } from '../support/backends.ts';
import { checkShardModel } from './shard-model.ts';

test('a shard on Postgres alone agrees with a plain sum', async () => checkShardModel(await postgresBackend(), 6));
