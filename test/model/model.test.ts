import { test } from 'vitest';
import { embeddedBackend, memoryBackend } from '../support/backends.ts';
import { checkShardModel } from './shard-model.ts';

test('a shard in memory agrees with a plain sum', () => checkShardModel(memoryBackend(), 300));
test('an embedded shard agrees with a plain sum', async () => checkShardModel(await embeddedBackend(), 25));
