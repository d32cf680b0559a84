import { randomBytes } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { Consensus, Lock, LogEntry, Position } from './consensus.ts';

export function randomId(): string {
  return randomBytes(12).toString('hex');
}

function entryAt(seqno: number, checkpoint?: Buffer): LogEntry {
  return { seqno, token: randomId(), change: randomBytes(20), ...(checkpoint && { checkpoint }) };
}

/** A log under test, and what was written to it. */
export class TestLog {
  readonly name: string;
  readonly incarnation: string;
  readonly entries = [entryAt(1, randomBytes(30))];

  constructor(name: string, incarnation: string) {
    this.name = name;
    this.incarnation = incarnation;
  }

  static async create(consensus: Consensus, name = randomId(), incarnation = randomId()): Promise<TestLog> {
    const log = new TestLog(name, incarnation);
    expect(await consensus.create(name, incarnation, log.entries[0])).toBe(true);
    return log;
  }

  get head(): Position {
    return this.at(this.entries.length);
  }

  at(seqno: number): Position {
    return { incarnation: this.incarnation, seqno, token: this.entries[seqno - 1].token };
  }

  next(checkpoint?: Buffer): LogEntry {
    return entryAt(this.entries.length + 1, checkpoint);
  }

  async append(consensus: Consensus, entry = this.next()): Promise<boolean> {
    const appended = await consensus.append(this.name, this.head, entry);
    if (appended) this.entries.push(entry);
    return appended;
  }

  /** Waits for the lock, however often it is told to ask again. */
  static async lock(consensus: Consensus, ...logs: TestLog[]): Promise<Lock> {
    for (;;) {
      const lock = await consensus.lock(logs.map(({ name, head }) => ({ name, after: head })));
      if (lock) return lock;
    }
  }

  async appendLocked(consensus: Consensus, entry = this.next()): Promise<boolean> {
    const appended = await (await TestLog.lock(consensus, this)).append([
      { name: this.name, parent: this.head, entry },
    ]);
    if (appended) this.entries.push(entry);
    return appended;
  }
}

/** What every `Consensus` must do. `open` is called twice, and gives two clients of one store. */
export function describeConsensus(title: string, open: () => Promise<Consensus>): void {
  describe(`${title} as a Consensus`, () => {
    let one: Consensus;
    let other: Consensus;
    beforeAll(async () => {
      [one, other] = await Promise.all([open(), open()]);
    });
    afterAll(() => Promise.all([one.close(), other.close()]));

    /** Seqnos 1 to 5, with checkpoints at 1 and 3. */
    async function longLog(): Promise<TestLog> {
      const log = await TestLog.create(one);
      for (const seqno of [2, 3, 4, 5]) await log.append(one, log.next(seqno === 3 ? randomBytes(9) : undefined));
      return log;
    }

    test('a new log has its first entry, and the time', async () => {
      expect(await other.scan(randomId())).toBeUndefined();
      const log = await TestLog.create(one);
      const tail = await other.scan(log.name);
      expect(tail).toEqual({ head: log.head, entries: log.entries, nowMs: expect.closeTo(Date.now(), -6) });
      expect(Number.isSafeInteger(tail?.nowMs)).toBe(true);
    });

    test('one of several creators wins', async () => {
      const logs = Array.from({ length: 8 }, () => new TestLog('contested', randomId()));
      const won = await Promise.all(
        logs.map((log, index) => [one, other][index % 2].create(log.name, log.incarnation, log.entries[0])),
      );
      expect(won.filter(Boolean)).toHaveLength(1);
      const { head, entries } = logs[won.indexOf(true)];
      expect(await one.scan('contested')).toMatchObject({ head, entries });
    });

    test('one of several appenders wins each seqno', async () => {
      const log = await TestLog.create(one);
      for (let round = 0; round < 10; round++) {
        const rivals = Array.from({ length: 6 }, () => log.next());
        const won = await Promise.all(
          rivals.map((entry, index) => [one, other][index % 2].append(log.name, log.head, entry)),
        );
        expect(won.filter(Boolean)).toHaveLength(1);
        log.entries.push(rivals[won.indexOf(true)]);
      }
      expect((await other.scan(log.name))?.entries).toEqual(log.entries);
    });

    test('an append needs the very head row', async () => {
      const log = await longLog();
      for (const parent of [log.at(4), { ...log.head, token: 'ff' }, { ...log.head, incarnation: 'ff' }]) {
        expect(await one.append(log.name, parent, entryAt(parent.seqno + 1))).toBe(false);
      }
      expect(await one.append(randomId(), log.head, log.next())).toBe(false);
      expect(await one.scan(log.name, log.head)).toMatchObject({ head: log.head, entries: [] });
    });

    test('a scan from a known entry has what follows, without checkpoints', async () => {
      const log = await longLog();
      const changes = log.entries.slice(1).map(({ seqno, token, change }) => ({ seqno, token, change }));
      expect((await other.scan(log.name, log.at(1)))?.entries).toEqual(changes);
    });

    test('any other scan starts at the latest checkpoint', async () => {
      const log = await longLog();
      const foreign = (await TestLog.create(one)).head;
      for (const after of [undefined, foreign, { ...log.at(4), token: 'ff' }, { ...log.head, seqno: 2 ** 40 }]) {
        expect((await other.scan(log.name, after))?.entries).toEqual(log.entries.slice(2));
      }
    });

    test('truncation stops at the seqno given, and at the latest checkpoint', async () => {
      const log = await longLog();
      const firstAfter = async (seqno: number): Promise<LogEntry | undefined> =>
        (await other.scan(log.name, log.at(seqno)))?.entries[0];
      await one.truncate(log.name, 'ff', 5);
      await one.truncate(randomId(), log.incarnation, 5);
      expect(await firstAfter(1)).toEqual(log.entries[1]);
      await one.truncate(log.name, log.incarnation, 2);
      expect(await firstAfter(1)).toEqual(log.entries[2]);
      expect(await firstAfter(2)).toEqual({ ...log.entries[2], checkpoint: undefined });
      await one.truncate(log.name, log.incarnation, 99);
      expect(await firstAfter(2)).toEqual(log.entries[2]);
      expect(await firstAfter(3)).toEqual(log.entries[3]);
      expect(await one.append(log.name, log.at(1), entryAt(2))).toBe(false);
    });

    test('a removed log is gone, and its writers cannot reach its successor', async () => {
      const old = await TestLog.create(one);
      await one.remove(old.name, 'ff');
      expect(await other.list()).toContain(old.name);
      await one.remove(old.name, old.incarnation);
      expect(await other.list()).not.toContain(old.name);
      expect(await other.scan(old.name)).toBeUndefined();
      const log = await TestLog.create(one, old.name);
      expect(await old.append(one)).toBe(false);
      await one.remove(old.name, old.incarnation);
      expect((await other.scan(log.name, old.head))?.entries).toEqual(log.entries);
    });

    test('a poll gives each head row in the order asked for', async () => {
      const [long, short] = [await longLog(), await TestLog.create(one, `"{\\, NULL é ${randomId()}`)];
      const heads = await other.poll([short.name, randomId(), long.name, short.name]);
      expect(heads.map((each) => each?.head)).toEqual([short.head, undefined, long.head, short.head]);
      expect(heads[0]?.nowMs).toBeCloseTo(Date.now(), -6);
    });

    test('a lock reads what the caller lacks, whatever its size, and appends with a checkpoint', async () => {
      const log = await longLog();
      for (const bytes of [0, 24_000, 500, 70_000, 0, 24_512, 1]) {
        await log.append(one, { ...log.next(), change: randomBytes(bytes) });
      }
      const lock = await other.lock([{ name: log.name, after: log.at(1) }]);
      const entries = log.entries.slice(1).map(({ seqno, token, change }) => ({ seqno, token, change }));
      const [tail] = lock?.tails ?? [];
      expect(tail).toMatchObject({ head: log.head, nowMs: expect.closeTo(Date.now(), -6) });
      expect(isDeepStrictEqual(tail.entries, entries)).toBe(true);
      const entry = log.next(randomBytes(50));
      expect(await lock?.append([{ name: log.name, parent: log.head, entry }])).toBe(true);
      expect((await one.scan(log.name))?.entries).toEqual([entry]);
    });

    test("there is no lock for a log that is gone or lacks the caller's entry, and the others stay free", async () => {
      const [log, free] = [await longLog(), await TestLog.create(one, `0${randomId()}`)];
      await one.truncate(log.name, log.incarnation, 3);
      for (const wanted of [
        { name: randomId(), after: log.head },
        { name: log.name, after: log.at(1) },
        { name: log.name, after: { ...log.head, token: 'ff' } },
        { name: log.name, after: { ...log.head, incarnation: 'ff' } },
      ]) {
        expect(await one.lock([{ name: free.name, after: free.head }, wanted])).toBeUndefined();
      }
      expect([await free.appendLocked(other), await log.appendLocked(other)]).toEqual([true, true]);
    });

    test('nobody appends past a lock, and a released lock appends nothing', async () => {
      const log = await TestLog.create(one);
      const lock = await TestLog.lock(one, log);
      const rival = other.append(log.name, log.head, log.next());
      await nextTurn();
      const entry = log.next();
      expect([await lock.append([{ name: log.name, parent: log.head, entry }]), await rival]).toEqual([true, false]);
      log.entries.push(entry);
      const released = await TestLog.lock(one, log);
      released.release();
      expect(await released.append([{ name: log.name, parent: log.head, entry: log.next() }])).toBe(false);
      expect(await log.appendLocked(other)).toBe(true);
    });

    test('a lock on several logs appends to all or none', async () => {
      const logs = [await TestLog.create(one), await longLog(), await TestLog.create(one)];
      const appends = logs.map((log) => ({ name: log.name, parent: log.head, entry: log.next() }));
      const stale = { name: logs[1].name, parent: logs[1].at(4), entry: entryAt(5) };
      expect(await (await TestLog.lock(one, ...logs)).append([appends[0], stale])).toBe(false);
      expect(await (await TestLog.lock(one, logs[0])).append(appends)).toBe(false);
      const lock = await TestLog.lock(other, ...logs);
      expect(lock.tails.map(({ head }) => head)).toEqual(logs.map(({ head }) => head));
      expect(await lock.append(appends.slice(0, 2))).toBe(true);
      expect((await one.poll(logs.map(({ name }) => name))).map((each) => each?.head.seqno)).toEqual([2, 6, 1]);
      expect(await logs[2].append(one)).toBe(true);
    });

    test('an append to several logs needs no lock, and adds all or none', async () => {
      const logs = [await TestLog.create(one), await longLog(), await TestLog.create(one, `"\\ é 😀 ${randomId()}`)];
      const entries = [logs[0].next(randomBytes(70)), { ...logs[1].next(), change: Buffer.alloc(0) }, logs[2].next()];
      const appends = logs.map(({ name, head }, index) => ({ name, parent: head, entry: entries[index] }));
      const stale = { name: logs[1].name, parent: logs[1].at(4), entry: entryAt(5) };
      expect(await one.appendAll([appends[0], stale, appends[2]])).toBe(false);
      expect(await one.appendAll([appends[0], { ...appends[2], name: randomId() }])).toBe(false);
      expect([await one.appendAll(appends), await other.appendAll(appends)]).toEqual([true, false]);
      const tails = await Promise.all(logs.map(({ name }) => other.scan(name)));
      expect(tails.map((tail) => tail?.entries)).toEqual([
        [entries[0]],
        [...logs[1].entries.slice(2), entries[1]],
        [...logs[2].entries, entries[2]],
      ]);
    });

    test('of appends to overlapping logs in any order, those that win share no log', async () => {
      for (let round = 0; round < 10; round++) {
        const logs = [await TestLog.create(one), await TestLog.create(one), await TestLog.create(one)];
        const groups = [
          [0, 1],
          [2, 1],
          [1, 0],
          [2, 0],
          [0, 2, 1],
        ].map((group) => group.map((at) => ({ name: logs[at].name, parent: logs[at].head, entry: logs[at].next() })));
        const won = await Promise.all(groups.map((group, index) => [one, other][index % 2].appendAll(group)));
        expect(won.filter(Boolean)).toHaveLength(1);
        const tokenOf = ({ name, head }: TestLog): string =>
          groups[won.indexOf(true)].find((append) => append.name === name)?.entry.token ?? head.token;
        const heads = await one.poll(logs.map(({ name }) => name));
        expect(heads.map((each) => each?.head.token)).toEqual(logs.map(tokenOf));
      }
    });

    test('writers whose locks overlap in any order all get through', async () => {
      const logs = [await TestLog.create(one), await TestLog.create(one), await TestLog.create(one)];
      const write = async (index: number): Promise<void> => {
        const own = [logs[index % 3], logs[(index + 1 + (index % 2)) % 3]];
        const lock = await TestLog.lock([one, other][index % 2], ...own);
        const appends = lock.tails.map(({ head }, at) => ({
          name: own[at].name,
          parent: head,
          entry: entryAt(head.seqno + 1),
        }));
        expect(await lock.append(appends)).toBe(true);
      };
      await Promise.all(Array.from({ length: 12 }, (_, index) => write(index)));
      expect((await one.poll(logs.map(({ name }) => name))).map((each) => each?.head.seqno)).toEqual([9, 9, 9]);
    });

    test('the lock of a holder that has stopped lapses, and its append then does not land', async () => {
      const log = await TestLog.create(one);
      const stopped = await TestLog.lock(one, log);
      const late = { name: log.name, parent: log.head, entry: log.next() };
      (await TestLog.lock(other, log)).release();
      expect(await stopped.append([late]).catch(() => false)).toBe(false);
      expect(await log.appendLocked(one)).toBe(true);
    });

    test('bytes and names come back as they were', async () => {
      const name = `'"; \\ $1 %_ \n é 😀`;
      const log = await TestLog.create(one, name);
      await TestLog.create(one, name.toUpperCase());
      const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
      const changes = [Buffer.alloc(0), everyByte, everyByte.subarray(7, 90), randomBytes(2 ** 21)];
      for (const change of changes) await log.append(one, { ...log.next(), change });
      for (const change of changes) await log.appendLocked(one, { ...log.next(), change });
      const entries = (await other.scan(name, log.at(1)))?.entries ?? [];
      expect(entries.map(({ change }, index) => change.equals(changes[index % 4]))).toEqual(Array(8).fill(true));
      await log.append(one, log.next(Buffer.alloc(0)));
      expect((await other.scan(name))?.entries).toEqual(log.entries.slice(-1));
      expect(await other.list()).toContain(name);
    });

    test('a watcher hears of appends to its log until it stops', async () => {
      const [log, unrelated] = [await TestLog.create(one), await longLog()];
      const heard: number[] = [];
      const stopped: number[] = [];
      const stop = one.watch(log.incarnation, (seqno) => heard.push(seqno));
      one.watch(log.incarnation, (seqno) => stopped.push(seqno))();
      await unrelated.append(one);
      await log.append(one);
      await expect.poll(() => heard).toContain(2);
      stop();
      await log.append(one);
      await nextTurn();
      expect(heard.filter((seqno) => seqno !== 2 && seqno !== Infinity)).toEqual([]);
      expect(stopped).toEqual([]);
    });
  });
}
