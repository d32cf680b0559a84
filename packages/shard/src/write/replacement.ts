import { type Backoff, type Call, hasCode, quote, VarveError } from '@varve/base';
import { countLoss } from '../log/lock.ts';
import { type EncodedRange, RangeFilter } from '../part/key-range.ts';
import type { Rows } from '../part/merge.ts';
import { type Part, type Run, retimed } from '../part/part.ts';
import type { LocalCopy } from '../read/local-copy.ts';
import { mergeRuns } from '../read/merge-runs.ts';
import { resuming } from '../read/scan.ts';
import { append } from '../state/batch-commands.ts';
import type { Change } from '../state/change.ts';
import { holdableSince } from '../state/hold-commands.ts';
import { requireLease } from '../state/lease-commands.ts';
import { partsOf, runsOf, type ShardState } from '../state/state.ts';
import { totalsOfRuns } from '../state/totals.ts';
import type { AppendClaims } from './append-claims.ts';
import { nextTimeOf } from './append-next.ts';
import { checkOverflow, mayOverflow } from './overflow.ts';
import { Upload, type WriteOptions } from './upload.ts';

/** What a `replace` committed. A row that was there already is in neither count. */
export interface ReplaceResult {
  /** The time from which the range has the new rows. */
  readonly ts: number;
  /** How many copies of rows were added. */
  readonly added: number;
  /** How many copies of rows were retracted. */
  readonly retracted: number;
}

interface RowCounts {
  added: number;
  retracted: number;
}

/** A piece of what a replacement appends: one run, or none. */
interface Piece extends Readonly<RowCounts> {
  readonly runs: readonly Run[];
}

const NO_PIECE: Piece = { runs: [], added: 0, retracted: 0 };

/** The first loss may only mean that the handle's state was out of date. */
const LOSSES_BEFORE_CLAIM = 2;

export interface ReplaceRequest {
  /** The shard, with the parts that only this process has. */
  readonly copy: LocalCopy;
  readonly claims: AppendClaims;
  readonly range: EncodedRange;
  /** The wanted rows with their diffs negated, in runs that can be read through `copy`. */
  readonly negated: readonly Run[];
}

/** Makes a range equal to some rows, in one commit at the next time. */
export async function replaceRange(request: ReplaceRequest, call: Call): Promise<ReplaceResult> {
  const { copy, range, negated } = request;
  const { backends, machine } = copy.stored;
  const filter = new RangeFilter(range);
  const stored = partsOf(machine.state.batches).filter((part) => filter.covers(part));
  // Holding `since` costs a commit. A small replacement tries without, and starts again if compaction merges its times.
  if (totalsOfRuns([stored, ...negated]).rawBytes <= backends.tuning.inlineStateBytes) {
    try {
      return await new Replacement(request, call, false).run();
    } catch (error) {
      if (!hasCode(error, 'SinceAdvanced')) throw error;
    }
  }
  return new Replacement(request, call, true).run();
}

/**
 * One attempt at a replacement.
 *
 * What has to be appended is the wanted rows minus every update that the range has had. That sum is built up as the
 * shard grows: first over all times so far, and after each lost race over the new times alone. What is uploaded stays
 * as it is, and the later updates are subtracted in runs of their own. Small updates are subtracted in memory, which
 * can be done under the log's lock. Uploaded ones cannot, so a replacement that keeps losing claims the next append.
 */
class Replacement {
  readonly #copy: LocalCopy;
  readonly #claims: AppendClaims;
  readonly #range: EncodedRange;
  readonly #call: Call;
  /** Whether the upload's lease holds `since`, so that compaction keeps the new updates apart from the old. */
  readonly #isHeld: boolean;
  readonly #upload: Upload;
  /** Writes runs that stay in memory, whatever their size. */
  readonly #memory: Upload;
  /** The negated rows, until the first subtraction. */
  #negated: readonly Run[] | undefined;
  /** The updates before this time have been subtracted. The difference is the sum of `#uploaded` and `#inline`. */
  #upper = 0;
  readonly #uploaded: Piece[] = [];
  #inline = NO_PIECE;

  constructor({ copy, claims, range, negated }: ReplaceRequest, call: Call, isHeld: boolean) {
    this.#copy = copy;
    this.#claims = claims;
    this.#range = range;
    this.#negated = negated;
    this.#call = call;
    this.#isHeld = isHeld;
    this.#upload = new Upload(copy.stored, {
      ...call,
      // A hold at a later time than `since` would move `since`, and give up history.
      terms: (state): { since?: number } => (isHeld ? { since: holdableSince(state) } : {}),
      onPut: (blob, bytes): void => void copy.keep(blob, bytes),
    });
    this.#memory = new Upload(copy.stored, { keep: async (part): Promise<Part> => part });
  }

  async run(): Promise<ReplaceResult> {
    let ts: number;
    try {
      ts = await this.#commit();
      this.#upload.finish();
    } catch (error) {
      await this.#upload.abandon(error);
      throw error;
    }
    return { ts, ...(await this.#netCounts()) };
  }

  get #runs(): Run[] {
    return [...this.#uploaded, this.#inline].flatMap(({ runs }) => runs);
  }

  async #commit(): Promise<number> {
    const { stored } = this.#copy;
    const { backends, machine } = stored;
    // This refuses a closed shard before a lease is taken.
    nextTimeOf(machine.state);
    if (this.#isHeld) await this.#upload.acquire();
    let backoff: Backoff | undefined;
    for (let losses = 0; ; ) {
      await this.#subtract(machine.state);
      const checkedUpper = this.#upper;
      await checkOverflow(stored, this.#runs, this.#call.signal);
      const { before, change } = await machine.tryCommit((state) => this.#plan(state, checkedUpper), this.#call);
      if (change) return before.upper;
      backoff ??= backends.backoff(this.#call.deadlineMs);
      countLoss([machine], { backoff });
      if (this.#claims.awaitsReplace) await this.#claims.waitForOther(this.#call.signal);
      else if (++losses >= LOSSES_BEFORE_CLAIM) await this.#claims.takeForReplace(this.#call);
    }
  }

  /** The change to commit on `state`. Undefined if working it out needs a request, or another replace goes first. */
  async #plan(state: ShardState, checkedUpper: number): Promise<Change | undefined> {
    const ts = nextTimeOf(state);
    if (this.#claims.awaitsReplace || !(await this.#subtractInMemory(state))) return undefined;
    if (ts !== checkedUpper && mayOverflow(state, this.#runs)) return undefined;
    const runs = retimed(this.#runs, ts);
    const change = append(state, { expectedUpper: ts, newUpper: ts + 1, runs, leases: this.#upload.leases });
    return change && this.#claims.ending(state, change);
  }

  /** Subtracts the updates that `state` has beyond `#upper`. */
  async #subtract(state: ShardState): Promise<void> {
    const upper = nextTimeOf(state);
    if (!this.#negated && (await this.#subtractInMemory(state))) return;
    const negated = this.#negated ?? (await this.#negatedInline());
    const rows = resuming(this.#copy.stored, { range: this.#range, signal: this.#call.signal }, (current, rest) =>
      this.#sum(negated, this.#newRuns(current, upper), upper, rest),
    );
    // A correction may take more than the state's inline room, since rivals could outdate it while it was uploaded.
    const freedInlineBytes = this.#negated ? 0 : Infinity;
    const piece = await writePiece(this.#upload, rows, { inline: true, freedInlineBytes });
    const isUploaded = piece.runs.some(([part]) => part.blob);
    if (isUploaded) this.#uploaded.push(piece);
    this.#inline = isUploaded ? NO_PIECE : piece;
    this.#negated = undefined;
    this.#upper = upper;
  }

  /** As `#subtract`, if the new updates are inline and the result can be. Otherwise it changes nothing, and is false. */
  async #subtractInMemory(state: ShardState): Promise<boolean> {
    const { upper } = state;
    if (upper === this.#upper) return true;
    const newRuns = this.#newRuns(state, upper);
    if (newRuns.some((run) => run.some((part) => !part.inline))) return false;
    if (newRuns.length > 0) {
      const rows = this.#sum(await this.#negatedInline(), newRuns, upper, this.#range);
      const piece = await writePiece(this.#memory, rows, { inline: false });
      if (totalsOfRuns(piece.runs).bytes > this.#copy.stored.backends.tuning.inlineStateBytes) return false;
      this.#inline = piece;
    }
    this.#upper = upper;
    return true;
  }

  /** The parts that may have updates in the range from `#upper` up to `upper`. */
  #newRuns(state: ShardState, upper: number): Run[] {
    if (!canCut(state, this.#upper) || !canCut(state, upper)) {
      for (const lease of this.#upload.leases) requireLease(state, lease);
      throw new VarveError('SinceAdvanced', `Compaction of shard ${quote(state.name)} overtook a replace. Try again.`);
    }
    const filter = new RangeFilter(this.#range);
    return runsOf(state.batches)
      .map((run) => run.filter((part) => part.maxTs >= this.#upper && part.minTs < upper && filter.touches(part)))
      .filter((run) => run.length > 0);
  }

  /** `negated` plus the updates from `#upper` up to `upper`, all at one time. */
  #sum(negated: readonly Run[], newRuns: readonly Run[], upper: number, range: EncodedRange): AsyncGenerator<Rows> {
    const ts = Math.max(this.#upper, upper - 1);
    return mergeRuns(this.#copy.stored, [...newRuns, ...retimed(negated, ts)], {
      range,
      fromTs: this.#upper,
      untilTs: ts + 1,
      advanceTo: ts,
      cached: !this.#isHeld,
      signal: this.#call.signal,
    });
  }

  #negatedInline(): Promise<Run[]> {
    return this.#memory.writeRows(mergeRuns(this.#copy.stored, this.#inline.runs, {}), { inline: false }, -1);
  }

  /** A later run may undo updates of an earlier one, so several runs are merged to count them. Never rejects. */
  async #netCounts(): Promise<RowCounts> {
    const { stored } = this.#copy;
    const pieces = [...this.#uploaded, this.#inline].filter(({ runs }) => runs.length > 0);
    try {
      if (pieces.length > 1) {
        const counts = { added: 0, retracted: 0 };
        for await (const rows of mergeRuns(stored, retimed(this.#runs, 0), {})) count(counts, rows, 1);
        return counts;
      }
    } catch (error) {
      // The replacement is durable, so the call must succeed, even if with counts that may be too high.
      stored.backends.report(error);
    }
    const sumOf = (field: keyof RowCounts): number => pieces.reduce((sum, piece) => sum + piece[field], 0);
    return { added: sumOf('added'), retracted: sumOf('retracted') };
  }
}

/** Whether `state` still tells the updates before `ts` from the others. A merge past `since` sums updates across times. */
function canCut({ since, upper, batches }: ShardState, ts: number): boolean {
  return ts === 0 || since < ts || ts === upper || batches.some((batch) => batch.lower === ts || batch.upper === ts);
}

/** Writes the negation of `chunks`. */
async function writePiece(upload: Upload, chunks: AsyncIterable<Rows>, options: WriteOptions): Promise<Piece> {
  const counts = { added: 0, retracted: 0 };
  async function* counted(): AsyncGenerator<Rows> {
    for await (const rows of chunks) {
      count(counts, rows, -1);
      yield rows;
    }
  }
  return { runs: await upload.writeRows(counted(), options, -1), ...counts };
}

function count(counts: RowCounts, { diffs }: Rows, sign: 1 | -1): void {
  for (const diff of diffs) counts[diff * sign > 0 ? 'added' : 'retracted'] += Math.abs(diff);
}
