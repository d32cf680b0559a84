import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setImmediate as nextTurn } from 'node:timers/promises';
import Libsql from 'libsql';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { describeConsensus, randomId, TestLog } from '../contract/conformance.ts';
import type { Access, Consensus } from '../contract/consensus.ts';
import { openSqliteConsensus } from './consensus.ts';

const root = mkdtempSync(join(tmpdir(), 'varve-sqlite-'));
afterAll(() => rmSync(root, { recursive: true }));

const newPath = () => join(root, randomId(), 'store', 'consensus.db');

async function open(path: string, access: Access = 'create'): Promise<Consensus> {
  const consensus = await openSqliteConsensus(path, { access });
  onTestFinished(() => consensus.close());
  return consensus;
}

function execute(path: string, sql: string): void {
  const database = new Libsql(path);
  database.exec(sql);
  database.close();
}

describeConsensus('SQLite', () => openSqliteConsensus(join(root, 'shared.db'), { access: 'create' }));

test.each(['read', 'write'] as const)('%s access creates nothing', async (access) => {
  const folder = mkdtempSync(join(root, 'empty-'));
  await expect(open(join(folder, 'a', 'b.db'), access)).rejects.toMatchObject({ code: 'NotFound' });
  await expect(open(join(folder, 'b.db'), access)).rejects.toMatchObject({ code: 'NotFound' });
  expect(readdirSync(folder)).toEqual([]);
  writeFileSync(join(folder, 'b.db'), '');
  await expect(open(join(folder, 'b.db'), access)).rejects.toMatchObject({ code: 'NotFound' });
});

test('read access refuses writes, and a closed store everything', async () => {
  const path = newPath();
  const log = await TestLog.create(await open(path));
  const reader = await open(path, 'read');
  await expect(log.append(reader)).rejects.toMatchObject({ code: 'ReadOnly' });
  expect((await reader.scan(log.name))?.head).toEqual(log.head);
  await reader.close();
  await expect(reader.scan(log.name)).rejects.toMatchObject({ code: 'Closed' });
});

test.each(['a?mode=memory', 'a#b', 'a%20b', 'file:a', 'libsql:a', ':memory:'])('%s is a path', async (name) => {
  const folder = mkdtempSync(join(root, 'names-'));
  const cwd = vi.spyOn(process, 'cwd').mockReturnValue(folder);
  onTestFinished(() => cwd.mockRestore());
  await TestLog.create(await open(name));
  expect(readdirSync(folder)).toContain(name);
});

test('refuses a newer layout, a foreign database and a folder', async () => {
  const [newer, foreign] = [newPath(), join(root, 'foreign.db')];
  await (await open(newer)).close();
  execute(newer, 'PRAGMA user_version = 2');
  execute(foreign, 'CREATE TABLE mine (a)');
  await expect(open(newer)).rejects.toMatchObject({ code: 'FormatTooNew' });
  await expect(open(foreign)).rejects.toMatchObject({ code: 'Misconfigured' });
  await expect(open(root)).rejects.toMatchObject({ code: 'Misconfigured' });
  await expect(open(join(foreign, 'a.db'))).rejects.toMatchObject({ code: 'Misconfigured' });
});

test('a damaged file is Corrupt', async () => {
  const path = newPath();
  const consensus = await open(path);
  const log = await TestLog.create(consensus);
  await consensus.close();
  const whole = readFileSync(path);
  for (const damaged of [Buffer.from(whole).fill(7), Buffer.from(whole).fill(7, 4096), whole.subarray(0, 5000)]) {
    const copy = join(root, randomId());
    writeFileSync(copy, damaged);
    await expect(open(copy).then((opened) => opened.scan(log.name))).rejects.toMatchObject({ code: 'Corrupt' });
  }
});

test('a lost entry is Corrupt, and invalid text does not abort the process', async () => {
  const path = newPath();
  const consensus = await open(path);
  const log = await TestLog.create(consensus);
  await log.append(consensus);
  execute(path, "UPDATE varve_heads SET token = CAST(x'ff' AS TEXT); DELETE FROM varve_entries WHERE seqno = 2");
  await expect(consensus.scan(log.name)).rejects.toMatchObject({ code: 'Corrupt' });
});

test('a write waits for a lock without blocking the event loop or reads', async () => {
  const path = newPath();
  const consensus = await open(path);
  const log = await TestLog.create(consensus);
  const rival = new Libsql(path);
  rival.exec('BEGIN IMMEDIATE');
  const appended = log.append(consensus);
  await nextTurn();
  expect((await consensus.scan(log.name))?.head.seqno).toBe(1);
  rival.exec('COMMIT');
  rival.close();
  expect(await appended).toBe(true);
});

test.each([
  [13, 'StorageFull'],
  [1034, 'OutcomeUnknown'],
])('a commit that fails with result code %i is %s', async (rawCode, code) => {
  const consensus = await open(newPath());
  const log = await TestLog.create(consensus);
  const { exec } = Libsql.prototype;
  const failing = vi.spyOn(Libsql.prototype, 'exec').mockImplementation(function (this: unknown, sql) {
    if (sql === 'COMMIT') throw Object.assign(new Error('disk trouble'), { rawCode });
    return exec.call(this, sql);
  });
  onTestFinished(() => failing.mockRestore());
  await expect(log.append(consensus)).rejects.toMatchObject({ code });
  failing.mockRestore();
  expect(await log.append(consensus)).toBe(true);
});

test('processes that share a new file and are killed lose no acknowledged append', async () => {
  const path = newPath();
  const script = `
    import { writeSync } from 'node:fs';
    import { openSqliteConsensus } from ${JSON.stringify(new URL('consensus.ts', import.meta.url).href)};
    const consensus = await openSqliteConsensus(process.argv[1], { access: 'create' });
    const change = Buffer.alloc(3000, 1);
    await consensus.create('log', 'ab', { seqno: 1, token: '1', change, checkpoint: change });
    for (let head, count = 0; count < 100000; count++) {
      ({ head } = await consensus.scan('log', head));
      const entry = { seqno: head.seqno + 1, token: process.pid + '-' + count, change };
      if (await consensus.append('log', head, entry)) writeSync(1, entry.seqno + ' ' + entry.token + '\\n');
    }`;
  const acknowledged: string[] = [];
  const writeUntilKilled = async () => {
    const child = spawn(process.execPath, ['--import=tsx', '--input-type=module', '--eval', script, path], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    let count = 0;
    createInterface(child.stdout).on('line', (line) => {
      acknowledged.push(line);
      if (++count === 40) child.kill('SIGKILL');
    });
    expect(await once(child, 'close')).toEqual([null, 'SIGKILL']);
  };
  await Promise.all([writeUntilKilled(), writeUntilKilled(), writeUntilKilled()]);
  const tail = await (await open(path, 'read')).scan('log');
  expect(tail?.entries.map(({ seqno, token }) => `${seqno} ${token}`)).toEqual(expect.arrayContaining(acknowledged));
});
