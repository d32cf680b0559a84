import { quote, VarveError } from '@varve/base';
import type { Position, Tail } from '@varve/consensus';
import { applyChange, type Change, damagedEntry } from '../state/change.ts';
import { decodeChange, decodeCheckpoint } from '../state/entry.ts';
import type { ShardState } from '../state/state.ts';
import { totalsOf } from '../state/totals.ts';
import type { Tuning } from '../tuning/tuning.ts';

const BYTES_PER_PART = 300;

/**
 * Hears of each new state, synchronously, and must not throw. `change` is undefined if entries were skipped. `isOwn` is
 * true if this process made the change, and learnt from its own commit that the change had won.
 */
export type Observer = (state: ShardState, change: Change | undefined, isOwn: boolean) => void;

export function shardDropped(name: string): VarveError {
  return new VarveError('ShardDropped', `Shard ${quote(name)} was dropped. Open it again to start a new one.`);
}

/** The entries of a log that this process has applied: the state that they make, and their end. It does no I/O. */
export class AppliedLog {
  state: ShardState;
  position: Position;
  readonly observers = new Set<Observer>();
  /** How many entries, and how many bytes, a process that opened the shard now would have to read. */
  #entriesToLoad = 0;
  #bytesToLoad: number;

  constructor(name: string, tail: Tail) {
    [this.state, this.position] = checkpointOf(name, tail);
    this.#bytesToLoad = sizeOf(this.state);
    this.#applyEntries(tail);
  }

  /** Takes in the answer to a scan for the entries after `asked`. More may have been applied since the scan began. */
  absorb(asked: Position, tail: Tail | undefined): void {
    const { name } = this.state;
    if (tail?.head.incarnation !== asked.incarnation) throw shardDropped(name);
    const first = tail.entries.at(0);
    if (first?.checkpoint && first.seqno <= asked.seqno) throw historyLost(name, asked.seqno);
    if (first?.checkpoint && first.seqno > this.position.seqno) {
      const [state, position] = checkpointOf(name, tail);
      if (state.upper < this.state.upper || state.since < this.state.since) throw historyLost(name, asked.seqno);
      this.advance(position, state, undefined, 'checkpoint');
    }
    this.#applyEntries(tail);
  }

  advance(
    position: Position,
    state: ShardState,
    change: Change | undefined,
    cost: number | 'checkpoint',
    isOwn = false,
  ): void {
    this.position = position;
    this.state = state;
    this.#entriesToLoad = cost === 'checkpoint' ? 0 : this.#entriesToLoad + 1;
    this.#bytesToLoad = cost === 'checkpoint' ? sizeOf(state) : this.#bytesToLoad + cost;
    for (const observer of this.observers) observer(state, change, isOwn);
  }

  get isCheckpointed(): boolean {
    return this.#entriesToLoad === 0;
  }

  /** Whether the next entry must carry a checkpoint. All writers use this rule, so any winner of a race carries it. */
  needsCheckpoint(next: ShardState, tuning: Tuning): boolean {
    if (this.#entriesToLoad + 1 >= tuning.checkpointEntries) return true;
    return this.#bytesToLoad > tuning.inlineBatchBytes + 2 * sizeOf(next);
  }

  #applyEntries({ head, entries }: Tail): void {
    const { name } = this.state;
    for (const { seqno, token, change: bytes } of entries) {
      if (seqno <= this.position.seqno) continue;
      if (seqno !== this.position.seqno + 1) break;
      const position = { incarnation: head.incarnation, seqno, token };
      const change = decodeChange(name, position, bytes);
      this.advance(
        position,
        applyChange(this.state, change),
        change,
        change.checkpointed ? 'checkpoint' : bytes.length,
      );
    }
    if (this.position.seqno < head.seqno) throw damagedEntry(name, this.position.seqno + 1, 'it is missing');
    const last = entries.at(-1);
    if (last && (last.seqno !== head.seqno || last.token !== head.token)) {
      throw damagedEntry(name, last.seqno, 'the head row names another entry');
    }
  }
}

function historyLost(name: string, seqno: number): VarveError {
  return new VarveError(
    'StoreMismatch',
    `The log of shard ${quote(name)} has lost entry ${seqno}, which this process has seen: ` +
      'the database was restored, or failed over to a replica that was behind. Connect again.',
  );
}

function checkpointOf(name: string, { head, entries }: Tail): [ShardState, Position] {
  const first = entries.at(0);
  if (!first?.checkpoint) throw damagedEntry(name, first?.seqno ?? head.seqno, 'its checkpoint is missing');
  const position = { incarnation: head.incarnation, seqno: first.seqno, token: first.token };
  return [decodeCheckpoint(name, position, first.checkpoint), position];
}

function sizeOf(state: ShardState): number {
  const { inlineBytes, parts } = totalsOf(state.batches);
  return inlineBytes + (parts + state.leases.size + state.garbage.length + state.meta.size) * BYTES_PER_PART;
}
