import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  cpSync,
  existsSync,
  fstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import Libsql from 'libsql';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import type { Access } from '../contract/consensus.ts';
import { SqliteDatabase } from './database.ts';
import { withinGate } from './gate.ts';

const root = mkdtempSync(join(tmpdir(), 'varve-sqlite-'));
afterAll(() => rmSync(root, { recursive: true }));

async function open(path: string, access: Access = 'write') {
  const database = await SqliteDatabase.open(path, access);
  onTestFinished(() => database.close());
  await numbers(database).catch(() => {});
  return database;
}

async function create() {
  const path = join(mkdtempSync(join(root, "it's-")), 'consensus.db');
  const database = await open(path, 'create');
  await database.configure('PRAGMA store.journal_mode = WAL');
  await database.write('repeatable', () => database.exec('CREATE TABLE store.numbers (n, padding)'));
  return { path, database };
}

const add = (database: SqliteDatabase, n: number, bytes = 0) =>
  database.write('decisive', () => database.run('INSERT INTO numbers VALUES (?, zeroblob(?))', n, bytes));
const numbers = (database: SqliteDatabase) => database.read(() => database.rows('SELECT n FROM numbers').flat());
const copyFolder = (path: string) => cpSync(dirname(path), mkdtempSync(join(root, 'copy-')), { recursive: true });

/** Plain SQLite in another process, which deletes the WAL as it closes if it sees nobody's lock. */
function visit(path: string, sql: string, ending = 'database.close()') {
  const script = `const database = new (require(process.argv[1]))(process.argv[2]); database.exec(process.argv[3]); ${ending}`;
  execFileSync(process.execPath, ['--eval', script, createRequire(import.meta.url).resolve('libsql'), path, sql]);
}

/** What a process that starts now would find. */
function stored(path: string) {
  const copy = join(mkdtempSync(join(root, 'found-')), 'found.db');
  visit(path, `VACUUM INTO '${copy}'`);
  return new Libsql(copy).prepare('SELECT n FROM numbers').raw().all().flat();
}

function descriptorsIn(folder: string) {
  const files = readdirSync(folder).map((name) => statSync(join(folder, name)));
  return readdirSync('/dev/fd').filter((descriptor) => {
    try {
      const { dev, ino } = fstatSync(Number(descriptor));
      return files.some((file) => file.dev === dev && file.ino === ino);
    } catch {
      return false;
    }
  });
}

/** Runs `act` just before the first statement that matches. */
function before(statement: RegExp, act: () => void) {
  const { exec } = Libsql.prototype;
  const spy = vi.spyOn(Libsql.prototype, 'exec').mockImplementation(function (this: unknown, sql) {
    if (statement.test(sql)) {
      spy.mockRestore();
      act();
    }
    return exec.call(this, sql);
  });
  onTestFinished(() => spy.mockRestore());
}

function runAs(platform: string) {
  const real = process.platform;
  Object.defineProperty(process, 'platform', { value: platform });
  onTestFinished(() => void Object.defineProperty(process, 'platform', { value: real }));
}

describe.each([
  ['this system', process.platform],
  ['a system that does not show its locks', 'darwin'],
])('on %s', (_, platform) => {
  test('close leaves no descriptor, and everything in the main file', async () => {
    runAs(platform);
    const { path, database } = await create();
    const [second, reader] = [await open(path), await open(path, 'read')];
    await add(second, 1);
    expect(await numbers(reader)).toEqual([1]);
    for (const each of [second, database, reader]) each.close();
    expect([descriptorsIn(dirname(path)), statSync(`${path}-wal`).size]).toEqual([[], 0]);
  });

  test.each(['consensus.db', 'consensus.db-shm', 'the folder'])(
    'writes after a read of %s are kept, beside an idle store',
    async (part) => {
      runAs(platform);
      const { path, database } = await create();
      const [idle, reader] = [await open(path), await open(path, 'read')];
      await add(database, 1);
      if (part === 'the folder') copyFolder(path);
      else readFileSync(join(dirname(path), part));
      visit(path, 'INSERT INTO numbers (n) VALUES (2)');
      await add(database, 3);
      expect([stored(path), await numbers(idle), await numbers(reader)]).toEqual(Array(3).fill([1, 2, 3]));
    },
  );

  test('closing after a copy spares the WAL that a killed process has left meanwhile', async () => {
    runAs(platform);
    const { path, database } = await create();
    copyFolder(path);
    visit(path, 'INSERT INTO numbers (n) VALUES (1)');
    const killed = () => visit(path, 'INSERT INTO numbers (n) VALUES (2)', "process.kill(process.pid, 'SIGKILL')");
    expect(killed).toThrow();
    database.close();
    expect(stored(path)).toEqual([1, 2]);
  });

  test('a write to a folder that was removed is refused, and makes no new store', async () => {
    runAs(platform);
    const { path, database } = await create();
    rmSync(dirname(path), { recursive: true });
    await expect(add(database, 1)).rejects.toMatchObject({ code: 'NotFound' });
    expect(existsSync(dirname(path))).toBe(false);
  });

  test('a write after the WAL was removed goes where others will find it', async () => {
    runAs(platform);
    const { path, database } = await create();
    visit(path, 'PRAGMA wal_checkpoint(TRUNCATE)');
    for (const suffix of ['-wal', '-shm']) rmSync(path + suffix, { force: true });
    await add(database, 1);
    expect(stored(path)).toEqual([1]);
  });

  test('the WAL stays small', async () => {
    runAs(platform);
    const { path, database } = await create();
    for (let n = 0; n < 12; n++) await add(database, n, 700_000);
    expect(statSync(`${path}-wal`).size).toBeLessThan(3_000_000);
  });
});

describe.runIf(process.platform === 'linux')('where a loss of locks can be noticed', () => {
  test('a write that loses them before its commit is made again, once', async () => {
    const { path, database } = await create();
    let runs = 0;
    await database.write('decisive', () => {
      database.run('INSERT INTO numbers (n) VALUES (?)', ++runs);
      if (runs === 1) copyFolder(path);
    });
    expect(stored(path)).toEqual([2]);
  });

  test('a write that loses them during its commit is not acknowledged', async () => {
    const { path, database } = await create();
    before(/^COMMIT/, () => {
      copyFolder(path);
      visit(path, 'INSERT INTO numbers (n) VALUES (1)');
    });
    await expect(add(database, 2)).rejects.toMatchObject({ code: 'OutcomeUnknown' });
    await add(database, 3);
    expect(stored(path)).toEqual([1, 3]);
  });

  test('writes are refused while a connection that Varve cannot close stands in the way', async () => {
    const { path, database } = await create();
    const foreign = new Libsql(path);
    foreign.exec('SELECT * FROM numbers');
    copyFolder(path);
    let nowMs = performance.now();
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (nowMs += 3000));
    await expect(add(database, 1).finally(() => clock.mockRestore())).rejects.toMatchObject({
      code: 'Unavailable',
      message: expect.stringMatching(/lost its locks.*close every other connection/),
    });
    foreign.close();
    await add(database, 2);
    expect(stored(path)).toEqual([2]);
  });
});

test('no other connection can restart the WAL while a checkpoint runs', async () => {
  const { path, database } = await create();
  const rival = new Libsql(path, { timeout: 0 });
  let walBytes = 0;
  before(/wal_checkpoint/, () => {
    rival.exec('PRAGMA wal_checkpoint(TRUNCATE)');
    walBytes = statSync(`${path}-wal`).size;
  });
  // More than the 1,000 pages at which SQLite would make a checkpoint of its own.
  await add(database, 1, 5_000_000);
  rival.close();
  expect(walBytes).toBeGreaterThan(5_000_000);
});

test('the gate keeps a second writer out through a copy, until the first is done or a second has passed', async () => {
  const { path, database } = await create();
  database.close();
  const enter = () => withinGate(path, 'writer', () => 'in');
  const startMs = Date.now();
  const clock = vi.spyOn(Date, 'now').mockReturnValue(startMs);
  onTestFinished(() => clock.mockRestore());
  withinGate(path, 'writer', () => {
    copyFolder(path);
    expect(enter).toThrow('another writer');
  });
  withinGate(path, 'writer', () => {
    clock.mockReturnValue(startMs + 1000);
    expect(enter()).toBe('in');
  });
  expect(statSync(`${path}-gate`).size).toBe(1);
});

test('a commit that stalls keeps other writers out for as long as its process lives, but not readers', async () => {
  const { path, database } = await create();
  database.close();
  const program = `import { withinGate } from '${new URL('gate.ts', import.meta.url)}';
    import { writeSync } from 'node:fs';
    withinGate(process.argv[1], 'writer', () => {
      writeSync(1, 'inside');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    });`;
  const child = spawn(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', program, path]);
  onTestFinished(() => child.kill('SIGKILL'));
  await once(child.stdout, 'data');
  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 60_000);
  onTestFinished(() => clock.mockRestore());

  expect(withinGate(path, 'reader', () => 'in')).toBe('in');
  const write = () => withinGate(path, 'writer', () => 'in');
  if (process.platform === 'linux') expect(write).toThrow('another writer');
  child.kill('SIGKILL');
  await once(child, 'exit');
  expect(write()).toBe('in');
});

test("the gate's file is open to whoever may write the database", async () => {
  const { path, database } = await create();
  rmSync(`${path}-gate`);
  chmodSync(path, 0o666);
  await add(database, 1);
  expect(statSync(`${path}-gate`).mode & 0o777).toBe(0o666);
});

test("a store that opens the file waits at the gate, as opening may reset a writer's index", async () => {
  const { path } = await create();
  const reader = await SqliteDatabase.open(path, 'read');
  onTestFinished(() => reader.close());
  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now());
  onTestFinished(() => clock.mockRestore());
  let runs = 0;
  const [reading, runsInside] = withinGate(path, 'writer', () => [reader.read(() => ++runs), runs] as const);
  expect([runsInside, await reading]).toEqual([0, 1]);
});
