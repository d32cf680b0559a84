import { type ErrorCode, type Host, VarveError } from '@varve/base';
import { type Consensus, LOCK_MS, type Lock, type LockRequest, type LogEntry, type Position } from '@varve/consensus';
import { Backends } from '../../packages/shard/src/backends/backends.ts';
import type { BlobStore } from '../../packages/shard/src/blob/blob-store.ts';
import { Store } from '../../packages/shard/src/handles/store.ts';
import type { Tuning } from '../../packages/shard/src/tuning/tuning.ts';
import { tinyTuning } from '../support/backends.ts';
import { type Oracle, SHARD } from './oracle.ts';
import { reach, type World } from './world.ts';

export const LEASE_MS = 3000;
const TIMEOUT_MS = 1500;
const HOUR_MS = 3_600_000;
const DELAYS_MS = [1, 1, 2, 3, 5, 9, 30, 150];
const FAULTS = [
  'error before the effect',
  'error after the effect',
  'error after the effect',
  'effect long after its timeout',
  'effect long after its timeout',
  'outage after the effect',
  'crash',
  'pause longer than the lease',
  'slow request',
  'clocks hours apart',
  'damaged reply',
] as const;

/** The link between one process and the stores. All of the process's requests share it, in each direction. */
export interface Link {
  readonly bytesPerMs: number;
  readonly roundTripMs: number;
}

/** A few small entries take longer to send over this link than a lock lasts. */
export const SLOW_LINK: Link = { bytesPerMs: 0.4, roundTripMs: 40 };

/** The bytes in the buffers of a request or a reply. */
function bytesOf(value: unknown): number {
  if (Buffer.isBuffer(value)) return value.length;
  return typeof value === 'object' && value ? Object.values(value).reduce((sum, each) => sum + bytesOf(each), 0) : 0;
}

function flipped(bytes: Buffer, at: number): Buffer {
  const copy = Buffer.from(bytes);
  if (copy.length > 0) copy[at % copy.length] ^= 0x10;
  return copy;
}

/** One client process: real code on a clock and on stores that the world controls. */
export class Process {
  /** Resolves if the process crashes. Nothing of it runs after that, but its requests in flight still land. */
  readonly crashed: Promise<void>;
  readonly host: Host;
  /** Without one, a request takes the same time whatever its size. */
  link: Link | undefined;
  readonly #linkFreeAtMs = { out: 0, back: 0 };
  readonly #world: World;
  readonly #oracle: Oracle;
  #crash = () => {};
  #isDead = false;
  #pausedUntilMs = 0;
  #cutOffUntilMs = 0;
  #skewMs = 0;
  #sawDamage = false;
  #usesWrongStore = false;
  readonly #sentTokens = new Set<string>();

  constructor(world: World, oracle: Oracle, link?: Link) {
    this.link = link;
    this.#world = world;
    this.#oracle = oracle;
    this.crashed = new Promise((resolve) => {
      this.#crash = resolve;
    });
    this.host = {
      owner: 'simulation',
      nowMs: () => 1e12 + world.nowMs + this.#skewMs,
      elapsedMs: () => world.nowMs,
      random: () => world.random(),
      randomId: () => world.id(),
      setTimer: (delayMs, callback) => this.#schedule(delayMs, callback),
      pace: () => (world.random() < 0.05 ? this.sleep(1) : undefined),
    };
  }

  sleep(delayMs: number): Promise<void> {
    return new Promise((resolve) => this.#schedule(delayMs, resolve));
  }

  connect(options: {
    maintenance: boolean;
    expected?: ErrorCode[];
    consensus?: Consensus;
    blobs?: BlobStore;
    tuning?: Partial<Tuning>;
  }): Store {
    this.#usesWrongStore ||= options.blobs !== undefined;
    return new Store(
      new Backends({
        consensus: this.#consensus(options.consensus ?? this.#oracle.consensus),
        blobs: this.#blobs(options.blobs ?? this.#oracle.blobs),
        host: this.host,
        maintenance: options.maintenance,
        onError: (error) => this.accept(error, ...(options.expected ?? [])),
        tuning: options.tuning ?? {
          ...tinyTuning,
          readAheadBytes: 200,
          skipLogBytes: 300,

          // Over a slow link one renewal can take longer than the usual lease.
          leaseDurationMs: this.link ? 20 * LEASE_MS : LEASE_MS,
          timeoutMs: TIMEOUT_MS,
        },
      }),
    );
  }

  kill() {
    this.#isDead = true;
    this.#crash();
  }

  /** Returns an error's code. Any error that the faults do not explain is a violation. */
  accept(error: unknown, ...expected: ErrorCode[]): ErrorCode {
    const { code, message, stack } = error as VarveError;
    const explained: ErrorCode[] = ['Unavailable', 'OutcomeUnknown', ...expected];
    if (this.#sawDamage && message.includes(SHARD) && /Part \S+|Log entry \d+/.test(message)) explained.push('Corrupt');
    const isMarkerDamaged = this.#sawDamage && message.includes("other than the shard's marker");
    if (this.#usesWrongStore || isMarkerDamaged) explained.push('StoreMismatch');
    this.#world.check(error instanceof VarveError && explained.includes(code), () => `unexpected ${stack}`);
    reach(code);
    return code;
  }

  #schedule(delayMs: number, callback: () => void): () => void {
    let cancel = () => {};
    const run = () => {
      if (this.#isDead) return;
      if (this.#world.nowMs < this.#pausedUntilMs)
        cancel = this.#world.schedule(this.#pausedUntilMs - this.#world.nowMs, run);
      else callback();
    };
    cancel = this.#world.schedule(delayMs, run);
    return () => cancel();
  }

  /** How long until `content` has crossed the link, behind whatever is crossing it already. */
  #crossingMs(direction: 'out' | 'back', content: unknown): number {
    if (!this.link) return 0;
    const { nowMs } = this.#world;
    const bytes = bytesOf(content);
    const sendingMs = bytes / this.link.bytesPerMs;
    if (sendingMs > LOCK_MS) reach('a transfer outlasts a lock');
    // Requests go over several connections, so one without a load does not wait for the others.
    if (bytes === 0) return this.link.roundTripMs / 2;
    this.#linkFreeAtMs[direction] = Math.max(nowMs, this.#linkFreeAtMs[direction]) + sendingMs;
    return this.#linkFreeAtMs[direction] - nowMs + this.link.roundTripMs / 2;
  }

  /** Sends a request. `unclear` is how the store's contract reports a failure that may have had its effect. */
  #request<T>(
    effect: () => Promise<T>,
    unclear: ErrorCode = 'Unavailable',
    damage?: (reply: T, at: number) => T,
    step?: string,
    sent?: unknown,
  ): Promise<T> {
    const world = this.#world;
    const choice = world.draw();
    const variant = Math.floor(choice / 100);
    const [outMs, backMs] = [DELAYS_MS[variant % 8], DELAYS_MS[(variant >> 3) % 8]];
    // Few requests are steps of a lock, so faults pick on them.
    const faultPercent = Math.min(world.choices.faultPercent * (step ? 10 : 1), 80);
    const fault = choice % 100 >= 100 - faultPercent ? FAULTS[variant % FAULTS.length] : undefined;
    return new Promise((resolve, reject) => {
      const fail = (code: ErrorCode, delayMs: number) =>
        this.#schedule(delayMs, () => reject(new VarveError(code, 'Injected.')));
      if (this.#isDead) return;
      if (fault) reach(fault);
      if (fault && step) reach(`${fault} ${step}`);
      if (world.nowMs < this.#cutOffUntilMs) return void fail('Unavailable', 100);
      if (fault === 'error before the effect') return void fail(variant % 2 ? unclear : 'Unavailable', outMs);
      const isLate = fault === 'effect long after its timeout';
      const isLost = isLate || fault === 'error after the effect' || fault === 'outage after the effect';
      if (isLost) fail(unclear, outMs + backMs);
      this.#suffer(fault, variant);
      const extraMs = isLate || fault === 'slow request' ? [3, 20, 400, 4000][variant % 4] + backMs : 0;
      world.schedule(outMs + extraMs + this.#crossingMs('out', sent), async () => {
        let reply: T = await effect();
        if (isLate && reply === true) reach('a commit lands after its timeout');
        if (fault === 'damaged reply' && damage) {
          this.#sawDamage = true;
          reply = damage(reply, choice);
        }
        if (!isLost) this.#schedule(backMs + this.#crossingMs('back', reply), () => resolve(reply));
      });
    });
  }

  #suffer(fault: (typeof FAULTS)[number] | undefined, variant: number) {
    const { nowMs } = this.#world;
    if (fault === 'outage after the effect') this.#cutOffUntilMs = nowMs + TIMEOUT_MS * (variant % 2 ? 1.5 : 0.2);
    if (fault === 'pause longer than the lease') this.#pausedUntilMs = nowMs + LEASE_MS * 2.2;
    if (fault === 'clocks hours apart') {
      this.#skewMs = ((variant % 7) - 3) * HOUR_MS;
      this.#oracle.skewMs += ((variant % 3) - 1) * HOUR_MS;
    }
    if (fault === 'crash') this.kill();
  }

  #append(real: Consensus, name: string, parent: Position, entry: LogEntry) {
    const isRepeat = this.#sentTokens.has(entry.token);
    this.#sentTokens.add(entry.token);
    const effect = async () => {
      const won = await real.append(name, parent, entry);
      if (isRepeat && !won) {
        const winner = (await real.scan(name, parent))?.entries.find(({ seqno }) => seqno === entry.seqno);
        reach(`a repeated entry finds ${winner ? (winner.token === entry.token ? 'itself' : 'a rival') : 'no winner'}`);
      }
      return won;
    };
    return this.#request(effect, 'OutcomeUnknown', undefined, undefined, entry);
  }

  /** Taking, appending and releasing are each a request, which any fault can hit. */
  async #lock(real: Consensus, logs: readonly LockRequest[]): Promise<Lock | undefined> {
    const world = this.#world;
    let grantedAtMs = 0;
    const take = async () => {
      const askedAtMs = world.nowMs;
      const granted = await real.lock(logs);
      grantedAtMs = world.nowMs;
      if (grantedAtMs > askedAtMs) reach('a writer waits for the lock');
      if (grantedAtMs - askedAtMs > LOCK_MS / 2) reach('a writer waits for a lock to lapse');
      if (!granted) reach('a lock is refused');
      return granted;
    };
    const lock = await this.#request(take, 'Unavailable', undefined, 'while locking');
    if (!lock) return undefined;
    let isHeld = true;
    const append: Lock['append'] = (appends) => {
      isHeld = false;
      const effect = async () => {
        const won = await lock.append(appends);
        world.check(won || world.nowMs >= grantedAtMs + LOCK_MS, 'an append lost a race under the lock');
        reach(won ? 'an append wins under the lock' : 'an append comes after its lock has lapsed');
        return won;
      };
      return this.#request(
        effect,
        'OutcomeUnknown',
        undefined,
        'while committing',
        appends.map(({ entry }) => entry),
      );
    };
    const release = () => {
      if (isHeld)
        this.#request(async () => lock.release(), 'Unavailable', undefined, 'while releasing').catch(() => {});
      isHeld = false;
    };
    return { tails: lock.tails, append, release };
  }

  #consensus(real: Consensus): Consensus {
    const scan = async (name: string, after?: Position, skipBytes?: number) => {
      const tail = await real.scan(name, after, skipBytes);
      if (after && tail?.entries[0]?.checkpoint)
        reach(
          (await real.scan(name, after))?.entries[0]?.checkpoint
            ? 'a follower falls off the log'
            : 'a follower skips ahead',
        );
      return tail;
    };
    return {
      pollIntervalMs: 700,
      scanGapMs: 100,
      create: (...args) => this.#request(() => real.create(...args), 'OutcomeUnknown'),
      append: (...args) => this.#append(real, ...args),
      appendAll: (appends) =>
        this.#request(
          () => real.appendAll(appends),
          'OutcomeUnknown',
          undefined,
          'in a group',
          appends.map(({ entry }) => entry),
        ),
      lock: (logs) => this.#lock(real, logs),
      poll: (names) => this.#request(() => real.poll(names)),
      scan: (...args) =>
        this.#request(
          () => scan(...args),
          'Unavailable',
          (tail, at) =>
            tail && {
              ...tail,
              entries: tail.entries.map((entry) => ({ ...entry, change: flipped(entry.change, at) })),
            },
        ),
      truncate: (...args) => this.#request(() => real.truncate(...args)),
      remove: (...args) => this.#request(() => real.remove(...args)),
      list: () => this.#request(() => real.list()),
      watch: (incarnation, onHint) =>
        real.watch(incarnation, (seqno) => this.#world.random() < 0.6 && this.#schedule(4, () => onHint(seqno))),
      close: async () => {},
    };
  }

  #blobs(real: BlobStore): BlobStore {
    const get: BlobStore['get'] = async (name, range) => {
      const bytes = await real.get(name, range);
      if (!bytes && !this.#usesWrongStore) reach('a part is deleted under a read');
      return bytes && inPieces(Buffer.concat(bytes));
    };
    return {
      location: 'simulation',
      put: (name, bytes) => this.#request(() => real.put(name, bytes), 'Unavailable', undefined, undefined, bytes),
      get: (name, range) =>
        this.#request(
          () => get(name, range),
          'Unavailable',
          (bytes, at) => bytes && [flipped(Buffer.concat(bytes), at)],
        ),
      list: (prefix) => this.#request(() => real.list(prefix)),
      delete: (names) => this.#request(() => real.delete(names)),
      close: async () => {},
    };
  }
}

/** As a network delivers them, so that sections straddle pieces. */
function inPieces(bytes: Buffer): Buffer[] {
  return Array.from({ length: Math.ceil(bytes.length / 23) }, (_, index) =>
    bytes.subarray(index * 23, (index + 1) * 23),
  );
}
