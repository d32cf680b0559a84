import { type Host, systemHost } from '@varve/base';
import {
  type Append,
  type Consensus,
  type Head,
  LOCK_MS,
  type Lock,
  type LockRequest,
  type LogEntry,
  type Position,
  samePosition,
  type Tail,
} from '../contract/consensus.ts';
import { type Inbox, type Invalidation, noTransactions } from '../contract/inbox.ts';
import { Queues } from '../contract/queues.ts';

interface Log {
  head: Position;
  checkpointSeqno: number;
  entries: LogEntry[];
}

/** Logs that live as long as this object. No call waits for a timer, unless the holder of a lock has stopped. */
export class MemoryConsensus implements Consensus {
  readonly pollIntervalMs = 1000;
  readonly scanGapMs = 0;
  readonly inbox: Inbox = {
    add: (): Promise<undefined> => Promise.reject(noTransactions()),
    ended: async (transactionIds): Promise<string[]> => [...transactionIds],
    clear: async (name, tokens): Promise<void> => {
      this.#setInbox(
        name,
        (this.#inboxes.get(name) ?? []).filter(({ token }) => !tokens.includes(token)),
      );
    },
  };
  readonly #inboxes = new Map<string, readonly Invalidation[]>();
  #lastToken = 0;
  readonly #logs = new Map<string, Log>();
  readonly #locks = new Queues();
  readonly #watchers = new Set<{ incarnation: string; onHint: (seqno: number) => void }>();
  readonly #clock: Pick<Host, 'nowMs' | 'setTimer'>;

  constructor(clock: Pick<Host, 'nowMs' | 'setTimer'> = systemHost) {
    this.#clock = clock;
  }

  async create(name: string, incarnation: string, entry: LogEntry): Promise<boolean> {
    if (this.#logs.has(name)) return false;
    const head = { incarnation, seqno: entry.seqno, token: entry.token };
    this.#logs.set(name, { head, checkpointSeqno: entry.seqno, entries: [copy(entry, true)] });
    return true;
  }

  async append(name: string, parent: Position, entry: LogEntry): Promise<boolean> {
    return this.#appendUnlocked([{ name, parent, entry }]);
  }

  async appendAll(appends: readonly Append[]): Promise<boolean> {
    return this.#appendUnlocked(appends);
  }

  async lock(logs: readonly LockRequest[]): Promise<Lock | undefined> {
    const names = logs.map(({ name }) => name);
    const leave = await this.#locks.enter(names);
    const tails = logs.flatMap(({ name, after }) => this.#scan(name, after) ?? []);
    if (tails.length < logs.length || tails.some(({ entries }) => entries[0]?.checkpoint)) return void leave();
    let isHeld = true;
    const release = (): void => {
      isHeld = false;
      cancelLapse();
      leave();
    };
    const cancelLapse = this.#clock.setTimer(LOCK_MS, release);
    const append = async (appends: readonly Append[]): Promise<boolean> => {
      const appended = isHeld && appends.every(({ name }) => names.includes(name)) && this.appendNow(appends);
      release();
      return appended;
    };
    return { tails, append, release };
  }

  async scan(name: string, after?: Position, skipBytes?: number): Promise<Tail | undefined> {
    const tail = this.#scan(name, after, skipBytes);
    return tail && { ...tail, inboxDigest: this.#digestOf(name), invalidations: this.#inboxes.get(name) };
  }

  async poll(names: readonly string[]): Promise<(Head | undefined)[]> {
    return names.map((name) => {
      const log = this.#logs.get(name);
      return log && { head: log.head, nowMs: this.#clock.nowMs(), inboxDigest: this.#digestOf(name) };
    });
  }

  async truncate(name: string, incarnation: string, seqno: number): Promise<void> {
    const log = this.#logs.get(name);
    if (log?.head.incarnation !== incarnation) return;
    log.entries = log.entries.filter((entry) => entry.seqno >= Math.min(seqno, log.checkpointSeqno));
  }

  async remove(name: string, incarnation: string): Promise<void> {
    if (this.#logs.get(name)?.head.incarnation === incarnation) this.#logs.delete(name);
  }

  async list(): Promise<string[]> {
    return [...this.#logs.keys()];
  }

  watch(incarnation: string, onHint: (seqno: number) => void): () => void {
    const watcher = { incarnation, onHint };
    this.#watchers.add(watcher);
    return (): void => void this.#watchers.delete(watcher);
  }

  async close(): Promise<void> {}

  /** For tests: acts as a transaction that has left these ids in a log's inbox, and has just committed. */
  addToInbox(name: string, ids: readonly string[]): void {
    this.#setInbox(name, [...(this.#inboxes.get(name) ?? []), { token: `token ${++this.#lastToken}`, ids: [...ids] }]);
  }

  /** Every append goes through here. It adds all of the entries at one instant, or none. */
  protected appendNow(appends: readonly Append[]): boolean {
    if (!appends.every(({ name, parent }) => samePosition(parent, this.#logs.get(name)?.head))) return false;
    for (const { name, parent, entry } of appends) {
      const log = this.#logs.get(name) as Log;
      log.head = { incarnation: parent.incarnation, seqno: entry.seqno, token: entry.token };
      log.entries.push(copy(entry, true));
      if (entry.checkpoint) log.checkpointSeqno = entry.seqno;
    }
    for (const { parent, entry } of appends) {
      for (const watcher of this.#watchers) if (watcher.incarnation === parent.incarnation) watcher.onHint(entry.seqno);
    }
    return true;
  }

  #setInbox(name: string, invalidations: readonly Invalidation[]): void {
    if (invalidations.length > 0) this.#inboxes.set(name, invalidations);
    else this.#inboxes.delete(name);
  }

  #digestOf(name: string): string | undefined {
    return this.#inboxes
      .get(name)
      ?.map(({ token }) => token)
      .join();
  }

  #appendUnlocked(appends: readonly Append[]): boolean {
    return !appends.some(({ name }) => this.#locks.isTaken(name)) && this.appendNow(appends);
  }

  #scan(name: string, after: Position | undefined, skipBytes = Infinity): Tail | undefined {
    const log = this.#logs.get(name);
    if (!log) return undefined;
    const oldest = log.entries[0].seqno;
    const follows =
      after?.incarnation === log.head.incarnation &&
      log.entries[after.seqno - oldest]?.token === after.token &&
      savedBytes(log.entries.slice(after.seqno + 1 - oldest, log.checkpointSeqno + 1 - oldest)) <= skipBytes;
    const entries = log.entries
      .slice((follows ? after.seqno + 1 : log.checkpointSeqno) - oldest)
      .map((entry, index) => copy(entry, !follows && index === 0));
    return { head: log.head, entries, nowMs: this.#clock.nowMs() };
  }
}

/** How much smaller the checkpoint of the last of `missed` is than the changes of the others. */
function savedBytes(missed: readonly LogEntry[]): number {
  const changeBytes = missed.slice(0, -1).reduce((sum, { change }) => sum + change.length, 0);
  return changeBytes - (missed.at(-1)?.checkpoint?.length ?? 0);
}

function copy({ seqno, token, change, checkpoint }: LogEntry, withCheckpoint: boolean): LogEntry {
  const entry = { seqno, token, change: Buffer.from(change) };
  return withCheckpoint && checkpoint ? { ...entry, checkpoint: Buffer.from(checkpoint) } : entry;
}
