import { quote } from '@varve/base';
import type { GenerationSummary } from '@varve/cache/admin';
import type { HoldInfo } from '@varve/shard';
import type { Inspection } from '@varve/shard/admin';
import { commandLine, indent, showBytes, showCount, showDuration, wrap } from '../terminal/text.ts';

const RECLAIMABLE_SHARE = 0.1;
const MANY_RUNS = 16;
/** This many live generations are normal, since the old and the new deploy run side by side. */
const GENERATIONS_IN_USE = 2;

export interface Advice {
  readonly problem: string;
  /** The command that solves the problem, if there is one. */
  readonly command?: string;
}

const VERSIONED_BUCKET: Advice = {
  problem:
    'The bucket is versioned, so deleting a part frees no space. Give it a lifecycle rule that expires noncurrent versions.',
};

export function showAdvice({ problem, command }: Advice, width: number): string[] {
  return [...wrap(problem, width), ...indent(command ? [command] : [])];
}

export function holdAdvice(shard: string, hold: HoldInfo, nowMs: number): Advice {
  const age = showDuration(nowMs - hold.createdAtMs);
  const problem =
    hold.kind === 'critical'
      ? `The hold ${quote(hold.name)}, taken ${age} ago, keeps history from time ${hold.since} on.`
      : `A reader in ${quote(hold.owner ?? '')}, opened ${age} ago, keeps history from time ${hold.since} on, until it moves on or closes.`;
  return { problem: `${problem} If it is abandoned, release it:`, command: commandLine('release', [shard, hold.name]) };
}

/** All advice for a shard, in the order to follow: retiring and releasing come before compaction. */
export function adviceFor(shard: Inspection, generations: readonly GenerationSummary[]): Advice[] {
  return [
    ...generationAdvice(shard.name, generations),
    ...shard.blockedBy.map((hold) => holdAdvice(shard.name, hold, shard.nowMs)),
    ...compactionAdvice(shard),
    ...blobAdvice(shard),
    ...(shard.bucketKeepsDeleted ? [VERSIONED_BUCKET] : []),
  ];
}

function generationAdvice(name: string, generations: readonly GenerationSummary[]): Advice[] {
  const live = generations.filter(({ retired }) => !retired);
  const old = live.slice(0, -GENERATIONS_IN_USE);
  const retireAllBut = (keep: number): string => commandLine('retire', [name], '--keep', String(keep));
  if (old.length > 0) {
    const bytes = showBytes(old.reduce((sum, generation) => sum + generation.bytes, 0));
    const problem = `There are ${live.length} generations, and ${bytes} is in those before the newest ${GENERATIONS_IN_USE}. If no deploy uses them, retire them, and then compact:`;
    return [{ problem, command: retireAllBut(GENERATIONS_IN_USE) }];
  }
  if (live.length === generations.length) return [];
  const problem = 'A generation is retired, but its entries are not yet retracted. To finish that:';
  return [{ problem, command: retireAllBut(GENERATIONS_IN_USE) }];
}

function compactionAdvice(shard: Inspection): Advice[] {
  const { name, bytes, reclaimableBytes, heldBytes } = shard;
  const command = commandLine('compact', [name]);
  const runs = shard.timeline.reduce((sum, batch) => sum + batch.runs, 0);
  const advice: Advice[] = [];
  if (reclaimableBytes > bytes * RECLAIMABLE_SHARE) {
    const problem = `About ${showBytes(reclaimableBytes)} of ${showBytes(bytes)} is expired, or is retractions and what they retract. It takes up space, and reads of those keys download it. To free it:`;
    advice.push({ problem, command });
  } else if (runs > MANY_RUNS) {
    advice.push({ problem: `A read has to merge ${showCount(runs, 'run')}. To make them one:`, command });
  }
  if (heldBytes > bytes * RECLAIMABLE_SHARE && shard.retain === 'holds' && shard.holds.length === 0) {
    advice.push({
      problem: `About ${showBytes(heldBytes)} is history that nothing holds, but only a reader moves this shard's since. Call downgradeSince, or open the shard with a number for retain.`,
    });
  }
  return advice;
}

function blobAdvice({ name, blobs, gcDelayMs }: Inspection): Advice[] {
  if (!blobs)
    return [{ problem: 'This blob store does not have the shard. Check --blob: bucket and prefix, or postgres.' }];
  const unused = blobs.leaked.bytes + (gcDelayMs === 0 ? blobs.replaced.bytes : 0);
  if (unused === 0) return [];
  const problem = `${showBytes(unused)} is in blobs that nothing uses. To collect them:`;
  return [{ problem, command: commandLine('gc', [name]) }];
}
