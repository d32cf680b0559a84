import { type Consensus, type Entry, type Position, type Tail, TURN_HORIZON_MS } from '../contract/consensus.ts';

interface Log {
  head: Position;
  checkpointSeqno: number;
  entries: Entry[];
  turn?: { writer: string; untilMs: number } | undefined;
}

/** Logs that live as long as this object. */
export class MemoryConsensus implements Consensus {
  readonly pollIntervalMs = 1000;
  readonly #logs = new Map<string, Log>();
  readonly #watchers = new Set<{ incarnation: string; onHint: (seqno: number) => void }>();
  readonly #now: () => number;

  constructor(now: () => number = Date.now) {
    this.#now = now;
  }

  async create(name: string, incarnation: string, entry: Entry): Promise<boolean> {
    if (this.#logs.has(name)) return false;
    const head = { incarnation, seqno: entry.seqno, token: entry.token };
    this.#logs.set(name, { head, checkpointSeqno: entry.seqno, entries: [copy(entry, true)] });
    return true;
  }

  async append(name: string, parent: Position, entry: Entry, writer: string): Promise<boolean> {
    const log = this.#logs.get(name);
    if (!log || this.#mustWait(log, writer)) return false;
    const { incarnation, seqno, token } = log.head;
    if (incarnation !== parent.incarnation || seqno !== parent.seqno || token !== parent.token) return false;
    log.head = { incarnation, seqno: entry.seqno, token: entry.token };
    log.entries.push(copy(entry, true));
    log.turn = undefined;
    if (entry.checkpoint) log.checkpointSeqno = entry.seqno;
    for (const watcher of this.#watchers) if (watcher.incarnation === incarnation) watcher.onHint(entry.seqno);
    return true;
  }

  async takeTurn(name: string, writer: string, durationMs: number): Promise<boolean> {
    const log = this.#logs.get(name);
    if (!log || this.#mustWait(log, writer)) return false;
    log.turn = { writer, untilMs: this.#now() + durationMs };
    return true;
  }

  async scan(name: string, after?: Position): Promise<Tail | undefined> {
    const log = this.#logs.get(name);
    if (!log) return undefined;
    const oldest = log.entries[0].seqno;
    const follows =
      after?.incarnation === log.head.incarnation && log.entries[after.seqno - oldest]?.token === after.token;
    const entries = log.entries
      .slice((follows ? after.seqno + 1 : log.checkpointSeqno) - oldest)
      .map((entry, index) => copy(entry, !follows && index === 0));
    return { head: log.head, entries, nowMs: this.#now() };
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

  #mustWait({ turn }: Log, writer: string): boolean {
    const leftMs = turn && turn.writer !== writer ? turn.untilMs - this.#now() : 0;
    return leftMs > 0 && leftMs <= TURN_HORIZON_MS;
  }
}

function copy({ seqno, token, change, checkpoint }: Entry, withCheckpoint: boolean): Entry {
  const entry = { seqno, token, change: Buffer.from(change) };
  return withCheckpoint && checkpoint ? { ...entry, checkpoint: Buffer.from(checkpoint) } : entry;
}
