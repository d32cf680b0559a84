import { MemoryConsensus } from '@varve/consensus';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Accounts } from '../support/transfers.ts';
import { Oracle, SHARD } from './oracle.ts';
import { LEASE_MS, Process } from './process.ts';
import { type Action, linkOf, type Plan, type Verdict } from './scenario.ts';
import { reach, reached, World } from './world.ts';

const ACTIONS = ['transfer', 'transfer', 'transfer', 'next', 'next', 'audit', 'compact', 'gc', 'idle'];

const seed = Number(process.env.VARVE_SEED ?? 1);
const numRuns = Math.ceil(Number(process.env.VARVE_RUNS ?? 2000) / 25);

/** Three clients transfer between two shards, and merge, collect and read them, through every kind of fault. */
class TransferScenario {
  readonly #plan: Plan;
  readonly #world: World;
  /** It follows one shard only, so here it just lends its blob store and its clock. */
  readonly #oracle: Oracle;
  readonly #consensus: MemoryConsensus;
  readonly #verdicts = new Map<string, Verdict>();
  /** The times that `appendAll` without bounds has returned. */
  readonly #times = new Map<string, number>();

  constructor(plan: Plan) {
    const world = new World(plan);
    this.#plan = plan;
    this.#world = world;
    this.#oracle = new Oracle(world);
    this.#consensus = new MemoryConsensus({
      nowMs: () => 1e12 + world.nowMs + this.#oracle.skewMs,
      setTimer: (delayMs, run) => world.schedule(delayMs, run),
    });
  }

  async run() {
    const world = this.#world;
    await world.runUntil(Promise.all(this.#plan.scripts.map((script, index) => this.#play([...script], index))));
    world.stopFaults();
    await world.runUntil(world.sleep(10 * LEASE_MS));
    await world.runUntil(this.#recover());
  }

  async #play(left: Action[], index: number) {
    while (left.length > 0) {
      const process = new Process(this.#world, this.#oracle, linkOf(this.#plan, index));
      await Promise.race([process.crashed, this.#live(process, left, index)]);
    }
  }

  async #live(process: Process, left: Action[], index: number) {
    const { maintenance } = this.#plan;
    const store = process.connect({ maintenance, consensus: this.#consensus, expected: ['LeaseExpired'] });
    const accept = (error: unknown) => void process.accept(error, 'LeaseExpired');
    let action = left.shift();
    const accounts = await Accounts.open(store, SHARD, index === 1).catch(accept);
    for (; accounts && action; action = left.shift()) await this.#act(process, accounts, action).catch(accept);
    await store.close().catch(accept);
  }

  /** In some runs single appends move the shards' uppers apart, and then no transfer has bounds. */
  get #isUneven(): boolean {
    return this.#plan.seed % 3 === 2;
  }

  async #act(process: Process, accounts: Accounts, { type, n }: Action) {
    const { shards } = accounts;
    if (type === 'next' || (type === 'transfer' && this.#isUneven && n % 2)) return this.#transfer(accounts, n, true);
    if (type === 'transfer' && this.#isUneven) return shards[n % 4 ? 0 : 1].append([]);
    if (type === 'audit' && this.#isUneven)
      return accounts.auditUntil(Math.min((await shards[0].stats()).upper, (await shards[1].stats()).upper));
    if (type === 'audit') return accounts.audit();
    if (type === 'compact' || type === 'gc') return accounts.shards[n % 2][type]();
    if (type === 'idle') return process.sleep(n * 20);
    for (let attempt = 0; attempt < 4; attempt++) if (await this.#transfer(accounts, n)) return;
  }

  async #transfer(accounts: Accounts, n: number, isNext = false) {
    const id = `<${this.#verdicts.size}>`;
    this.#verdicts.set(id, 'unknown');
    try {
      const what = [id, n % 3 ? 1 : 8, n % 8 === 0] as const;
      if (isNext) this.#times.set(id, await accounts.transferNext(...what));
      const ok = isNext || (await accounts.transfer(...what));
      this.#verdicts.set(id, ok ? 'acknowledged' : 'refused');
      return ok;
    } catch (error) {
      if ((error as { code: string }).code !== 'OutcomeUnknown') this.#verdicts.set(id, 'refused');
      throw error;
    }
  }

  async #recover() {
    const store = new Process(this.#world, this.#oracle, linkOf(this.#plan, 0)).connect({
      maintenance: false,
      consensus: this.#consensus,
    });
    const accounts = await Accounts.open(store, SHARD);
    accounts.upper = (await accounts.shards[0].stats()).upper;
    this.#world.check(
      await this.#transfer(accounts, 1, this.#isUneven),
      'a transfer failed after the faults had stopped',
    );
    const found = await accounts.auditUntil(accounts.upper);
    for (const { id, ts } of found) {
      this.#world.check(
        ts === (this.#times.get(id) ?? ts),
        `transfer ${id} is not at the time that its caller was told`,
      );
    }
    for (const [id, verdict] of this.#verdicts) {
      const count = found.filter((each) => each.id === id).length;
      const allowed = { acknowledged: [1], refused: [0], unknown: [0, 1] }[verdict];
      this.#world.check(allowed.includes(count), `transfer ${id} was ${verdict}, and is there ${count} times`);
      reach(`${verdict}, and ${count ? 'applied' : 'not applied'}`);
    }
    await store.close();
  }
}

test('transfers between two shards keep their sum at every time', { timeout: 120_000 + numRuns * 2000 }, async () => {
  const action = fc.record({ type: fc.constantFrom(...ACTIONS), n: fc.nat(255) });
  const plans = fc.record({
    scripts: fc.array(fc.array(action, { maxLength: 8, size: 'max' }), { minLength: 3, maxLength: 3 }),
    maintenance: fc.boolean(),
    faultPercent: fc.constantFrom(0, 6, 15, 15),
    seed: fc.nat(1e6),
    tape: fc.array(fc.nat(999_999), { maxLength: 600, size: 'max' }),
  });
  const property = fc.asyncProperty(fc.noBias(plans), (plan) => new TransferScenario(plan).run());
  await fc.assert(property, {
    seed,
    path: process.env.VARVE_PATH,
    numRuns,
    includeErrorInReport: true,
    endOnFailure: true,
  });
  const paths = [
    ...['acknowledged, and applied', 'refused, and not applied', 'unknown, and applied', 'unknown, and not applied'],
    ...['error after the effect while committing', 'effect long after its timeout while committing'],
    ...['crash while committing', 'pause longer than the lease while locking', 'OutcomeUnknown'],
    ...['error after the effect in a group', 'effect long after its timeout in a group', 'crash in a group'],
  ];
  expect(paths.filter((path) => !reached.has(path))).toEqual([]);
});
