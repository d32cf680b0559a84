import { randomBytes } from 'node:crypto';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { startProxy } from '../../../../test/support/proxy.ts';
import { createDatabase } from '../../../../test/support/servers.ts';
import { TestLog } from '../contract/conformance.ts';
import { openPostgresConsensus } from './consensus.ts';

const database = await createDatabase();
afterAll(() => database.drop());

async function open(url: string, attemptTimeoutMs = 30_000) {
  const opening = () => openPostgresConsensus(url, { access: 'create', attemptTimeoutMs });
  const consensus = await vi.waitFor(opening, { timeout: 60_000 });
  onTestFinished(() => consensus.close());
  return consensus;
}

test('a transfer that outlasts the timeout goes on while it moves, and only then', async () => {
  const direct = await open(database.url);
  async function behindSlowLink() {
    const proxy = await startProxy(database.url);
    onTestFinished(() => proxy.close());
    const [consensus, log] = [await open(proxy.url, 2000), await TestLog.create(direct)];
    proxy.bytesPerMs = 400;
    return { proxy, consensus, log, entry: { ...log.next(), change: randomBytes(1_000_000) } };
  }
  async function sending() {
    const { consensus, log, entry } = await behindSlowLink();
    expect(await log.append(consensus, entry)).toBe(true);
  }
  async function receiving() {
    const { consensus, log, entry } = await behindSlowLink();
    await log.append(direct, entry);
    expect((await consensus.scan(log.name, log.at(1)))?.entries[0].change.equals(entry.change)).toBe(true);
  }
  async function sendingIntoNothing() {
    const { proxy, consensus, log } = await behindSlowLink();
    // The server gets neither the append, nor the first message of the connection that asks whether it is there.
    void proxy.holdRequest();
    void proxy.holdRequest('user\0');
    // If its size alone kept this append waiting, it would outlast the test.
    const appending = log.append(consensus, { ...log.next(), change: Buffer.alloc(16_000_000) });
    await expect(appending).rejects.toMatchObject({ code: 'OutcomeUnknown' });
    proxy.resetConnections();
  }
  await Promise.all([sending(), receiving(), sendingIntoNothing()]);
});

test('a scan starts at the checkpoint if that saves more bytes than its caller allows', async () => {
  const consensus = await open(database.url);
  const log = await TestLog.create(consensus);
  for (const checkpoint of [undefined, undefined, randomBytes(500), undefined]) {
    await log.append(consensus, { ...log.next(checkpoint), change: randomBytes(1000) });
  }
  const firstOf = async (seqno: number, skipBytes?: number) => {
    const [first] = (await consensus.scan(log.name, log.at(seqno), skipBytes))?.entries ?? [];
    return [first.seqno, first.checkpoint?.length];
  };
  expect(await firstOf(1, 1499)).toEqual([4, 500]);
  expect([await firstOf(1, 1500), await firstOf(1)]).toEqual(Array(2).fill([2, undefined]));
  expect([await firstOf(3, 0), await firstOf(4, 0)]).toEqual([
    [4, undefined],
    [5, undefined],
  ]);
});
