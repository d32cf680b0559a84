import { randomBytes } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { Consensus, Entry, Position } from './consensus.ts';

export function randomId(): string {
  return randomBytes(12).toString('hex');
}

function entryAt(seqno: number, checkpoint?: Buffer): Entry {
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

  next(checkpoint?: Buffer): Entry {
    return entryAt(this.entries.length + 1, checkpoint);
  }

  async append(consensus: Consensus, entry = this.next(), writer = 'a'): Promise<boolean> {
    const appended = await consensus.append(this.name, this.head, entry, writer);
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
          rivals.map((entry, index) => [one, other][index % 2].append(log.name, log.head, entry, entry.token)),
        );
        expect(won.filter(Boolean)).toHaveLength(1);
        log.entries.push(rivals[won.indexOf(true)]);
      }
      expect((await other.scan(log.name))?.entries).toEqual(log.entries);
    });

    test('an append needs the very head row', async () => {
      const log = await longLog();
      for (const parent of [log.at(4), { ...log.head, token: 'ff' }, { ...log.head, incarnation: 'ff' }]) {
        expect(await one.append(log.name, parent, entryAt(parent.seqno + 1), 'a')).toBe(false);
      }
      expect(await one.append(randomId(), log.head, log.next(), 'a')).toBe(false);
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
      const firstAfter = async (seqno: number): Promise<Entry | undefined> =>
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
      expect(await one.append(log.name, log.at(1), entryAt(2), 'stale')).toBe(false);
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

    test('a turn keeps others out until its writer appends', async () => {
      const log = await TestLog.create(one);
      expect(await one.takeTurn(randomId(), 'slow', 59_000)).toBe(false);
      expect(await one.takeTurn(log.name, 'slow', 59_000)).toBe(true);
      expect(await one.takeTurn(log.name, 'slow', 59_000)).toBe(true);
      expect(await other.takeTurn(log.name, 'busy', 59_000)).toBe(false);
      expect(await log.append(other, log.next(), 'busy')).toBe(false);
      expect(await log.append(one, log.next(), 'slow')).toBe(true);
      expect(await log.append(other, log.next(), 'busy')).toBe(true);
    });

    test('a turn that ends hours from now, as after the clock has gone back, blocks nobody', async () => {
      const log = await TestLog.create(one);
      await one.takeTurn(log.name, 'gone', 7_200_000);
      expect(await log.append(other)).toBe(true);
    });

    test('a turn lapses', async () => {
      const log = await TestLog.create(one);
      await one.takeTurn(log.name, 'gone', 20.5);
      await expect.poll(() => log.append(other)).toBe(true);
    });

    test('bytes and names come back as they were', async () => {
      const name = `'"; \\ $1 %_ \n é 😀`;
      const log = await TestLog.create(one, name);
      await TestLog.create(one, name.toUpperCase());
      const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
      const changes = [Buffer.alloc(0), everyByte, everyByte.subarray(7, 90), randomBytes(2 ** 21)];
      for (const change of changes) await log.append(one, { ...log.next(), change });
      const entries = (await other.scan(name, log.at(1)))?.entries ?? [];
      expect(entries.map(({ change }, index) => change.equals(changes[index]))).toEqual([true, true, true, true]);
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
