import fc from 'fast-check';
import pg from 'pg';
import { afterAll, expect, test } from 'vitest';
import { serverBackend } from '../support/backends.ts';
import { appendAt, strings } from '../support/shards.ts';
import {
  answersOf,
  damage,
  damaged,
  expectCorrupt,
  LAST_TS,
  readErrors,
  SEED,
  specimenTuning,
  writeSpecimen,
} from './specimen.ts';

const backend = await serverBackend();
const database = new pg.Client(backend.servers.consensus);
await database.connect();
afterAll(() => database.end().then(backend.dispose));
const query = async (text: string, ...values: unknown[]) => (await database.query(text, values)).rows;

const writer = await backend.open({ maintenance: false, tuning: specimenTuning });
const store = await backend.open({ readOnly: true });
await writeSpecimen(writer);
const twin = await writer.openShard('twin', strings);
for (let ts = 0; ts < 9; ts++) await appendAt(twin, ts, [{ key: 'twin', value: 'twin', ts, diff: 1 }]);
const right = await answersOf(store);

const [ENTRIES, HEADS] = ['varve.varve_entries', 'varve.varve_heads'];
const [head, twinHead] = await query(
  `SELECT incarnation, seqno::int, checkpoint_seqno::int AS first FROM ${HEADS} ORDER BY name`,
);
const OURS = `incarnation = '${head.incarnation}'`;
const seqnos = Array.from({ length: head.seqno }, (_, index) => index + 1);
await query(`CREATE TABLE entries AS TABLE ${ENTRIES}; CREATE TABLE heads AS TABLE ${HEADS}`);

/** After `harm`, the shard is refused by name if what it needs was hit, and otherwise reads as before. */
async function check(isHit: boolean, harm: () => Promise<unknown>) {
  try {
    await harm();
    if (!isHit) return expect(await readErrors(store, right)).toEqual([]);
    const errors = await readErrors(store, right);
    expect(errors).toHaveLength(1);
    expectCorrupt(errors[0], 'Log entry');
  } finally {
    await query(
      `DELETE FROM ${ENTRIES}; INSERT INTO ${ENTRIES} TABLE entries; DELETE FROM ${HEADS}; INSERT INTO ${HEADS} TABLE heads`,
    );
  }
}

test('the log has rows before, at and after its checkpoint', () => {
  expect(head.first).toBeGreaterThan(1);
  expect(head.seqno).toBeGreaterThan(head.first + 1);
  expect(twinHead.seqno).toBeGreaterThanOrEqual(head.seqno);
});

test('damaged bytes in a row', async () => {
  const property = fc.asyncProperty(fc.integer({ min: head.first, max: head.seqno }), damage, async (seqno, how) => {
    const column = seqno === head.first ? 'checkpoint' : 'change';
    const [{ bytes }] = await query(`SELECT ${column} AS bytes FROM ${ENTRIES} WHERE ${OURS} AND seqno = $1`, seqno);
    const worse = damaged(bytes, how);
    await check(true, () => query(`UPDATE ${ENTRIES} SET ${column} = $2 WHERE ${OURS} AND seqno = $1`, seqno, worse));
  });
  await fc.assert(property, { seed: SEED, numRuns: 60 });
});

test('missing rows', async () => {
  const property = fc.asyncProperty(fc.subarray(seqnos, { minLength: 1 }), async (missing) => {
    const isHit = missing.some((seqno) => seqno >= head.first);
    await check(isHit, () => query(`DELETE FROM ${ENTRIES} WHERE ${OURS} AND seqno = ANY($1)`, missing));
  });
  const examples = [...seqnos.map((seqno) => [seqno]), seqnos].map((missing): [number[]] => [missing]);
  await fc.assert(property, { seed: SEED, numRuns: 25, examples });
});

test('two rows that have changed places', async () => {
  const swap = `UPDATE ${ENTRIES} AS target SET (token, change, checkpoint) =
    (SELECT token, change, checkpoint FROM entries WHERE ${OURS} AND seqno = $1::int + $2::int - target.seqno)
    WHERE ${OURS} AND seqno IN ($1, $2)`;
  for (const later of seqnos.filter((seqno) => seqno >= head.first)) {
    for (const earlier of seqnos.slice(0, later - 1)) await check(true, () => query(swap, earlier, later));
  }
});

test("a row of another shard's log, at the same seqno", async () => {
  const copy = `UPDATE ${ENTRIES} SET (token, change, checkpoint) =
    (SELECT token, change, checkpoint FROM entries WHERE incarnation = $2 AND seqno = $1) WHERE ${OURS} AND seqno = $1`;
  for (const seqno of seqnos.slice(head.first - 2)) {
    await check(seqno >= head.first, () => query(copy, seqno, twinHead.incarnation));
  }
});

test.each([
  'seqno = seqno - 1',
  'seqno = seqno + 1',
  "token = 'another'",
  'checkpoint_seqno = checkpoint_seqno + 1',
  'checkpoint_seqno = seqno + 1',
  "incarnation = 'another'",
  "(incarnation, seqno, token, checkpoint_seqno) = (SELECT incarnation, seqno, token, checkpoint_seqno FROM heads WHERE name = 'twin')",
])('a damaged head row: %s', async (assignment) => {
  await check(true, () => query(`UPDATE ${HEADS} SET ${assignment} WHERE name = 'orders'`));
});

test('an open handle does not skip a row that goes missing before it has read it', async () => {
  const follower = await store.openShard('orders', strings);
  const shard = await writer.openShard('orders', strings);
  await check(true, async () => {
    await appendAt(shard, LAST_TS + 1, [{ key: 'lost', value: '', ts: 0, diff: 1 }]);
    await appendAt(shard, LAST_TS + 2, [{ key: 'kept', value: '', ts: 0, diff: 1 }]);
    await query(`DELETE FROM ${ENTRIES} WHERE ${OURS} AND seqno = $1`, head.seqno + 1);
    expectCorrupt(await follower.stats().catch((error) => error), `Log entry ${head.seqno + 1} `);
  });
});
