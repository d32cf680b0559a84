import { crc32 } from 'node:zlib';
import type { ErrorCode } from '@varve/base';
import type { Tail } from '@varve/consensus';
import type { OpenShard } from '@varve/shard/admin';
import type { Store } from 'varve';
import { planReclaim } from '../../packages/shard/src/compaction/plan.ts';
import { encodeEntry } from '../../packages/shard/src/state/entry.ts';
import { Oracle, SHARD } from './oracle.ts';
import { LEASE_MS, type Link, Process, SLOW_LINK } from './process.ts';
import { type Choices, reach, World } from './world.ts';

export interface Action {
  readonly type: string;
  /** Whatever the action needs to choose. */
  readonly n: number;
}

export interface Plan extends Choices {
  /** One for each client. A client that crashes starts again at its next action. */
  readonly scripts: Action[][];
  readonly maintenance: boolean;
}

/** In some runs the first client is behind a slow link, which is no fault and so does not end when the faults do. */
export function linkOf({ seed }: Plan, index: number): Link | undefined {
  return index === 0 && seed % 7 === 6 ? SLOW_LINK : undefined;
}

export type Verdict = 'acknowledged' | 'refused' | 'unknown';

/** One life of one client. */
export interface Client<H> {
  readonly index: number;
  readonly process: Process;
  readonly store: Store;
  handle: H;
}

/** Runs clients side by side through faults, and then checks that the shard recovers. */
export abstract class Scenario<H> {
  readonly world: World;
  readonly oracle: Oracle;
  readonly #plan: Plan;
  /** By a text that only that write contains. A write stays unknown if its process crashes. */
  readonly #verdicts = new Map<string, Verdict>();

  /** Errors that an action may meet without any fault of Varve's. */
  abstract readonly expected: ErrorCode[];
  abstract open(store: Store, index: number, isLast?: boolean): Promise<H>;
  abstract act(client: Client<H>, action: Action): Promise<unknown>;
  /** With no more faults: a write must work, and a read must be right. */
  abstract recover(client: Client<H>): Promise<unknown>;

  constructor(plan: Plan) {
    this.#plan = plan;
    this.world = new World(plan);
    this.oracle = new Oracle(this.world);
  }

  async run() {
    const { world, oracle } = this;
    await world.runUntil(Promise.all(this.#plan.scripts.map((script, index) => this.#play(script, index))));
    world.stopFaults();
    // Late effects land, and every lease lapses even if the store's clock was once hours ahead.
    await world.runUntil(world.sleep(10 * LEASE_MS));
    oracle.skewMs += 1e9;
    if (this.#hasShortLives) await world.runUntil(this.#cleanUpInShortLives());
    await world.runUntil(this.#recover());
    oracle.checkNothingLeaked();
    for (const [mark, verdict] of this.#verdicts) {
      const count = oracle.history.filter(({ value, diff }) => diff > 0 && value.includes(mark)).length;
      const allowed = { acknowledged: [1], refused: [0], unknown: [0, 1] }[verdict];
      world.check(allowed.includes(count), `write ${mark} was ${verdict}, and is in the log ${count} times`);
    }
    if (world.violation) throw world.violation;
  }

  /** Makes a write that inserts `mark` once, and records what its caller was told. False means a conflict. */
  async write(write: (mark: string) => Promise<unknown>): Promise<boolean> {
    const mark = `<${this.#verdicts.size}>`;
    this.#verdicts.set(mark, 'unknown');
    try {
      const ok = (await write(mark)) !== false;
      this.#verdicts.set(mark, ok ? 'acknowledged' : 'refused');
      return ok;
    } catch (error) {
      if ((error as { code: string }).code !== 'OutcomeUnknown') this.#verdicts.set(mark, 'refused');
      throw error;
    }
  }

  /** In some runs no process lives for more than two actions, and none lives long after the faults. */
  get #hasShortLives(): boolean {
    return this.#plan.seed % 5 === 4;
  }

  async #play(script: Action[], index: number) {
    const left = [...script];
    while (left.length > 0) {
      const process = new Process(this.world, this.oracle, linkOf(this.#plan, index));
      await Promise.race([process.crashed, this.#live(process, left, index)]);
    }
  }

  async #live(process: Process, left: Action[], index: number) {
    const store = process.connect({ maintenance: this.#plan.maintenance, expected: this.expected });
    const accept = (error: unknown) => void process.accept(error, ...this.expected);
    let action = left.shift();
    const handle = await this.open(store, index).catch(accept);
    for (let acted = 1; handle && action && action.type !== 'restart'; action = left.shift(), acted++) {
      await this.act({ index, process, store, handle }, action).catch(accept);
      if (!this.#hasShortLives || acted < 2) continue;
      if (action.n % 2) return process.kill();
      break;
    }
    await store.close().catch(accept);
  }

  /** Processes that close before any timer fires must still bring the shard's storage back to what it links. */
  async #cleanUpInShortLives() {
    const { world, oracle } = this;
    if (!oracle.state) return;
    if (oracle.state.leases.size > 0) reach('short lives find a lapsed lease');
    for (let life = 0; life < 4; life++) {
      const store = new Process(world, oracle).connect({ maintenance: true });
      const { machine } = await store.openUntyped(SHARD);
      for (let commits = 0; commits < 3; commits++) await machine.commit(() => ({}));
      await store.close();
    }
    oracle.checkNothingLeaked();
    world.check(!planReclaim(oracle.state, []), 'short-lived processes left retractions unmerged');
  }

  async #recover() {
    const process = new Process(this.world, this.oracle, linkOf(this.#plan, 0));
    const store = process.connect({ maintenance: false });
    const first = process.connect({ maintenance: false });
    await this.recover({ index: 0, process, store: first, handle: await this.open(first, 0, true) });
    await first.close();
    const opened = await store.openUntyped(SHARD);
    const { after } = await opened.compact();
    this.world.check(after.batches <= 1, 'compaction left more than one batch');
    await this.#meetNewerFormat(opened);
    await store.close();
  }

  /** A later release writes an entry. This one must refuse to go on, rather than write after it. */
  async #meetNewerFormat(opened: OpenShard) {
    const { consensus } = this.oracle;
    const { head } = (await consensus.scan(SHARD)) as Tail;
    const at = { ...head, seqno: head.seqno + 1, token: this.world.id() };
    const { change } = encodeEntry(at, {});
    change.writeUInt32LE(2, 4);
    change.writeUInt32LE(crc32(change.subarray(4), crc32(`change/${at.incarnation}/${at.seqno}/${at.token}`)));
    this.oracle.isChecking = false;
    await consensus.append(SHARD, head, { ...at, change });
    const code = await opened.compact().catch((error) => error.code);
    const isUntouched = (await consensus.scan(SHARD))?.head.seqno === at.seqno;
    this.world.check(code === 'FormatTooNew' && isUntouched, 'a newer format was not refused');
  }
}
