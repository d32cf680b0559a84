import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Store } from '@varve/shard';
import type { OpenShard } from '@varve/shard/admin';
import { codecs, openCache, openCatalog } from 'varve';
import { onTestFinished } from 'vitest';
import { consolidate } from '../../packages/shard/src/part/consolidate.ts';
import { append } from '../../packages/shard/src/state/batch-commands.ts';
import { Upload } from '../../packages/shard/src/write/upload.ts';
import { type Backend, embeddedBackend } from '../support/backends.ts';

/** `VARVE_TEST_CLI` names another build, for testing while dist/ is being rebuilt. */
export const BINARY =
  process.env.VARVE_TEST_CLI ?? fileURLToPath(new URL('../../dist/cache-admin.js', import.meta.url));

/** Small enough that a hundred entries make several blobs. */
export const smallParts = { blockTargetBytes: 2048, partTargetBytes: 8192, inlineBatchBytes: 512 };

class Result {
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;

  constructor(code: number | null, { stdout, stderr }: Running['seen']) {
    this.code = code;
    this.stdout = stdout;
    this.stderr = stderr;
  }

  /** The result, or failing that the error. */
  get json() {
    return JSON.parse(this.stdout || this.stderr);
  }

  get lines() {
    return this.stdout.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));
  }
}

export interface Running {
  readonly child: ChildProcessWithoutNullStreams;
  /** What it has printed so far. */
  readonly seen: { stdout: string; stderr: string };
  readonly done: Promise<Result>;
}

type Env = Record<string, string | undefined>;

export function startProgram(program: string, args: readonly string[], env: Env): Running {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(VARVE_|PG|NO_COLOR|FORCE_COLOR|AWS_SDK)/.test(name),
  );
  const child = spawn(program, args, { env: { ...Object.fromEntries(inherited), ...env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const seen = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      seen[name] += text;
    });
  }
  // A command that refuses its input does not read the rest.
  child.stdin.on('error', () => {});
  const done = new Promise<Result>((resolve, reject) => {
    child.on('error', reject).on('close', (code) => resolve(new Result(code, seen)));
  });
  return { child, seen, done };
}

/** The built binary, with these variables. Arguments are one string of words, or a list. */
export class CacheAdmin {
  readonly env: Env;

  constructor(env: Env = {}) {
    this.env = env;
  }

  with(env: Env): CacheAdmin {
    return new CacheAdmin({ ...this.env, ...env });
  }

  start(args: string | string[]): Running {
    return startProgram(process.execPath, [BINARY, ...(typeof args === 'string' ? args.split(' ') : args)], this.env);
  }

  run(args: string | string[], input: string | Buffer = ''): Promise<Result> {
    const { child, done } = this.start(args);
    child.stdin.end(input);
    return done;
  }
}

/** A store that lasts for one test. */
export interface Site {
  readonly backend: Backend;
  /** With small parts, and no background work. */
  readonly store: Store;
  readonly cli: CacheAdmin;
  /** The names of the parts in the blob store, listed without Varve. */
  parts(): Promise<string[]>;
}

export async function embeddedSite(): Promise<Site & { dir: string }> {
  const backend = await embeddedBackend();
  onTestFinished(() => backend.dispose());
  const { dir } = backend;
  const parts = async () =>
    (await readdir(dir, { recursive: true })).filter((name) => name.endsWith('.part')).map((name) => join(dir, name));
  const store = await backend.open({ maintenance: false, tuning: smallParts });
  return { backend, store, dir, parts, cli: new CacheAdmin({ VARVE_DIR: dir }) };
}

export async function scratchFolder(): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'varve-cli-'));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

/** It does not compress, so sizes are predictable. */
export function planOf(generation: string, index: number) {
  return {
    generation,
    text: createHash('shake256', { outputLength: 150 }).update(`${generation}/${index}`).digest('base64'),
  };
}

/** Opens each generation of the cache `plans` in turn, and gives it the entries `u0`, `u1` and so on. */
export async function deploy(store: Store, generations: string[], { entries = 100, retire = false } = {}) {
  for (const generation of generations) {
    const cache = await openCache(store, { name: 'plans', generation });
    await cache.setMany(Array.from({ length: entries }, (_, n) => ({ key: `u${n}`, value: planOf(generation, n) })));
    if (retire) await cache.retirePrevious();
    await cache.close();
  }
}

/** The shard `orders`, in which `a` has had three values and `b` has two copies of one. The hold keeps all history. */
export async function heldOrders(store: Store) {
  const shard = await store.openShard('orders', { key: codecs.string, value: codecs.json, retain: 0 });
  await shard.hold('report');
  for (let ts = 0; ts < 3; ts++) {
    const before = ts > 0 ? { key: 'a', value: { n: ts - 1 }, ts, diff: -1 } : { key: 'b', value: null, ts, diff: 2 };
    await shard.compareAndAppend([before, { key: 'a', value: { n: ts }, ts, diff: 1 }], {
      expectedUpper: ts,
      newUpper: ts + 1,
    });
  }
  return shard;
}

export async function leadCatalog(store: Store) {
  const collections = { tables: {}, views: {} };
  const catalog = await openCatalog<{ tables: object; views: object }>(store, {
    name: 'catalog',
    mode: 'leader',
    collections,
  });
  await catalog.transact((tx) => {
    tx.set('tables', 'orders', { owner: 'sales' });
    tx.set('tables', 'users', { owner: 'accounts' });
    tx.set('views', 'daily', { on: 'orders' });
  });
  return catalog;
}

/** Appends what no cache or catalog would. */
export async function appendRaw(opened: OpenShard, updates: { key: Buffer; value: Buffer; diff: number }[]) {
  const { upper } = await opened.machine.sync();
  const upload = new Upload(opened);
  const runs = await upload.writeUpdates(consolidate(updates.map((update) => ({ ...update, ts: upper }))), {
    inline: true,
  });
  await opened.machine.commit((state) =>
    append(state, { expectedUpper: upper, newUpper: upper + 1, runs, leases: upload.leases }),
  );
  upload.finish();
}
