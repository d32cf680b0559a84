import { type Append, type LogEntry, MemoryConsensus } from '@varve/consensus';
import { leaseOf } from '../../packages/shard/src/backends/shard-folder.ts';
import { MemoryBlobStore } from '../../packages/shard/src/blob/memory.ts';
import type { Run } from '../../packages/shard/src/part/part.ts';
import { blocksOf } from '../../packages/shard/src/part/run-reader.ts';
import { applyChange, type Change } from '../../packages/shard/src/state/change.ts';
import { decodeChange, decodeCheckpoint } from '../../packages/shard/src/state/entry.ts';
import { partsOf, runsOf, type ShardState } from '../../packages/shard/src/state/state.ts';
import { reach, type World } from './world.ts';

export const SHARD = 'simulated';

/** An update with its bytes as Latin-1 text. */
export interface Fact {
  key: string;
  value: string;
  ts: number;
  diff: number;
}

/** Sums updates, with times before `since` moved up to it, into sorted lines that compare with `===` once joined. */
export function summed(facts: Iterable<Fact>, since = 0): string[] {
  const sums = new Map<string, number>();
  for (const { key, value, ts, diff } of facts) {
    const id = `${key}=${value}@${Math.max(ts, since)}`;
    sums.set(id, (sums.get(id) ?? 0) + diff);
  }
  return [...sums].flatMap(([id, diff]) => (diff === 0 ? [] : `${id}*${diff}`)).sort();
}

/** The updates of one append with those that cancel left out, and the retractions first. */
function netOf(facts: Fact[]): Fact[] {
  const sums = new Map<string, Fact>();
  for (const fact of facts) {
    const id = `${fact.key}=${fact.value}@${fact.ts}`;
    sums.set(id, { ...fact, diff: fact.diff + (sums.get(id)?.diff ?? 0) });
  }
  return [...sums.values()].filter(({ diff }) => diff !== 0).sort((a, b) => a.diff - b.diff);
}

/** The true stores. It sees every effect at the instant it happens, and checks what must hold at every instant. */
export class Oracle {
  readonly consensus: MemoryConsensus;
  readonly blobs: MemoryBlobStore;
  /** Every update ever appended. */
  readonly history: Fact[] = [];
  /** How far the consensus store's clock is off. */
  skewMs = 0;
  /** Off for an entry that this code is not meant to understand. */
  isChecking = true;
  incarnation = '';
  state!: ShardState;
  onAppend: (facts: Fact[], before: ShardState) => void = () => {};
  readonly #world: World;
  readonly #stored = new Map<string, Buffer>();
  readonly #everLinked = new Set<string>();
  readonly #everLeased = new Set<string>();

  constructor(world: World) {
    this.#world = world;
    const oracle = this;
    this.consensus = new (class extends MemoryConsensus {
      override async create(name: string, incarnation: string, entry: LogEntry) {
        const created = await super.create(name, incarnation, entry);
        if (created) {
          oracle.incarnation = incarnation;
          oracle.state = decodeCheckpoint(name, { ...entry, incarnation }, entry.checkpoint as Buffer);
        }
        return created;
      }

      override appendNow(appends: readonly Append[]) {
        if (!super.appendNow(appends)) return false;
        for (const { name, parent, entry } of oracle.isChecking ? appends : []) {
          oracle.#applied(decodeChange(name, { ...entry, incarnation: parent.incarnation }, entry.change));
        }
        return true;
      }
    })({ nowMs: () => 1e12 + world.nowMs + this.skewMs, setTimer: (delayMs, run) => world.schedule(delayMs, run) });
    this.blobs = new (class extends MemoryBlobStore {
      override async put(name: string, bytes: Buffer) {
        oracle.#putting(name, bytes);
        return super.put(name, bytes);
      }

      override async delete(names: readonly string[]) {
        for (const name of names) oracle.#deleting(name);
        return super.delete(names);
      }
    })();
  }

  /** The collection at `asOf`, as `summed` gives it. */
  at(asOf: number): string[] {
    return summed(
      this.history.filter(({ ts }) => ts <= asOf),
      asOf,
    );
  }

  /** Once everybody is gone and GC has run. */
  checkNothingLeaked() {
    const linked = partsOf(this.state.batches).flatMap(({ blob }) => blob ?? []);
    const stored = [...this.#stored.keys()].flatMap((name) => this.#own(name) ?? []);
    const { leases, garbage } = this.state;
    this.#world.check(leases.size === 0 && garbage.length === 0, 'leases or garbage are left');
    this.#world.check(
      `${stored.sort()}` === `${[...linked, 'shard.json'].sort()}`,
      () => `stored ${stored}, linked ${linked}`,
    );
  }

  #own(name: string): string | undefined {
    return this.incarnation && name.startsWith(`${this.incarnation}/`)
      ? name.slice(this.incarnation.length + 1)
      : undefined;
  }

  #putting(name: string, bytes: Buffer) {
    const lease = leaseOf(this.#own(name) ?? '');
    this.#world.check(!lease || this.#everLeased.has(lease), `${name} was uploaded before its lease was registered`);
    this.#world.check(this.#stored.get(name)?.equals(bytes) ?? true, `the name ${name} was used twice`);
    this.#stored.set(name, Buffer.from(bytes));
  }

  #deleting(name: string) {
    const blob = this.#own(name);
    const existed = this.#stored.delete(name);
    if (!blob) return;
    const isLinked = blob === 'shard.json' || partsOf(this.state.batches).some((part) => part.blob === blob);
    this.#world.check(!isLinked, `${blob} was deleted while the state links it`);
    this.#world.check(!this.state.leases.has(leaseOf(blob) ?? ''), `${blob} was deleted while its lease is live`);
    if (existed && !this.#everLinked.has(blob)) reach('a leaked blob is collected');
  }

  #applied(change: Change) {
    const before = this.state;
    this.state = applyChange(before, change);
    for (const [id, lease] of change.leases ?? []) {
      this.#world.check(!lease || before.leases.has(id) || !this.#everLeased.has(id), `lease ${id} came back`);
      this.#everLeased.add(id);
    }
    const inputs = partsOf(before.batches.filter(({ id }) => change.merge?.inputs.includes(id)));
    for (const { blob } of (change.append?.runs ?? change.merge?.runs ?? []).flat()) {
      if (!blob) continue;
      if (inputs.some((part) => part.blob === blob)) {
        reach('a merge keeps a part');
        continue;
      }
      this.#world.check(before.leases.has(leaseOf(blob) ?? ''), `${blob} was linked without its lease`);
      this.#world.check(!this.#everLinked.has(blob), `${blob} was linked twice`);
      this.#everLinked.add(blob);
    }
    if (change.append) {
      const facts = netOf(this.#read(change.append.runs));
      this.history.push(...facts);
      this.onAppend(facts, before);
    }
    if (change.merge) {
      const [stored, wanted] = [this.#read(runsOf(this.state.batches)), this.history].map((facts) =>
        summed(facts, this.state.since),
      );
      this.#world.check(`${stored}` === `${wanted}`, () => `a merge changed ${wanted} into ${stored}`);
    }
  }

  #read(runs: readonly Run[]): Fact[] {
    return runs.flat().flatMap((part) => {
      const bytes = part.inline ?? this.#stored.get(`${this.incarnation}/${part.blob}`);
      this.#world.check(bytes, `${part.blob} is linked, and not in the blob store`);
      return [...(bytes ? blocksOf(SHARD, part, [bytes]) : [])].flatMap((block) =>
        Array.from(block.times, (ts, row) => ({
          key: block.key(row).toString('latin1'),
          value: block.value(row).toString('latin1'),
          ts,
          diff: block.diffs[row],
        })),
      );
    });
  }
}
