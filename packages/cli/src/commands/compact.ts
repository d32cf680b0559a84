import { hasCode, quote } from '@varve/base';
import { CACHE_SCHEMA, compactCache } from '@varve/cache/admin';
import type { CompactReport, ShardSize } from '@varve/shard';
import type { OpenShard } from '@varve/shard/admin';
import { KeyedShard } from '@varve/shard/keyed';
import { Option } from 'commander';
import { holdAdvice, showAdvice } from '../invocation/advice.ts';
import type { Subcommand } from '../invocation/command.ts';
import type { Invocation } from '../invocation/invocation.ts';
import { describeError } from '../terminal/output.ts';
import { indent, showBlobs, showBytes, showNumber, showText, table } from '../terminal/text.ts';
import { Exit, type ExitCode, usageError } from '../usage/exit.ts';
import { dryRunOption } from '../usage/options.ts';

interface CompactFlags {
  readonly dryRun?: boolean;
  readonly all?: boolean;
}

interface Printout {
  readonly json: object;
  readonly lines: readonly string[];
  readonly exitCode: ExitCode;
}

export const compact: Subcommand<CompactFlags> = {
  usage: 'compact [name]',
  summary: 'Merge a shard into one run, and delete what that frees',
  details: 'It is safe beside running services, and safe to stop. The exit code is 3 if a hold kept it from finishing.',
  options: [dryRunOption, new Option('--all', 'compact every shard, one after another')],
  examples: ['compact plans', 'compact --all --dry-run'],

  async run(
    invocation: Invocation,
    [name]: string[],
    { dryRun = false, all = false }: CompactFlags,
  ): Promise<ExitCode> {
    if (all === (name !== undefined)) throw usageError("Give either a shard's name or --all.");
    const { json, lines, exitCode } = all
      ? await compactAll(invocation, dryRun)
      : await compactOne(invocation, await invocation.open(name, dryRun ? 'read' : 'write'), dryRun);
    await invocation.output.result(json, lines);
    return exitCode;
  },
};

/** Compacts every shard. A shard that fails does not stop the others, unless the cause would fail them all. */
async function compactAll(invocation: Invocation, dryRun: boolean): Promise<Printout> {
  const { output, signal } = invocation;
  const store = await invocation.connect(dryRun ? 'read' : 'write');
  const outcomes: Printout[] = [];
  for (const name of await store.list()) {
    output.note(`Shard ${quote(name)}`);
    try {
      const shard = await store.openUntyped(name, { signal });
      outcomes.push(await compactOne(invocation, shard, dryRun).finally(() => shard.close()));
    } catch (cause) {
      if (hasCode(cause, 'Aborted', 'AccessDenied', 'Misconfigured')) throw cause;
      const error = describeError(cause);
      outcomes.push({
        json: { name, error },
        lines: [`Failed on ${showText(name)}: ${error.message}`],
        exitCode: Exit.failed,
      });
    }
  }
  return {
    json: outcomes.map(({ json }) => json),
    lines:
      outcomes.length > 0 ? outcomes.flatMap(({ lines }) => ['', ...lines]).slice(1) : ['This store has no shards.'],
    exitCode:
      [Exit.failed, Exit.blocked].find((code) => outcomes.some(({ exitCode }) => exitCode === code)) ?? Exit.done,
  };
}

async function compactOne({ output, signal }: Invocation, shard: OpenShard, dryRun: boolean): Promise<Printout> {
  const { name } = shard.machine;
  const options = { dryRun, signal, onProgress: output.progress('Compacting') };
  // A cache in the layout of a later release cannot be parsed, so it is compacted as a plain shard.
  const isCache = shard.machine.state.keyCodec === CACHE_SCHEMA.keyCodec && shard.machine.state.kind === 'cache';
  const report = await (isCache ? compactCache(new KeyedShard(shard), options) : shard.compact(options));
  const holds = report.blockedBy.map((hold) => holdAdvice(name, hold, shard.machine.nowMs()));
  const row = (label: string, { batches, parts, updates, bytes }: ShardSize): string[] => [
    label,
    ...[batches, parts, updates].map(showNumber),
    showBytes(bytes),
  ];
  const header = ['', 'batches', 'parts', 'updates', 'size'];
  const lines = [
    output.style.bold(headline(showText(name), report, dryRun)),
    ...indent(table('lrrrr', [header, row('before', report.before), row(dryRun ? 'estimate' : 'after', report.after)])),
    ...(report.deleted.blobs > 0 ? [`Deleted ${showBlobs(report.deleted)}.`] : []),
    ...holds.flatMap((advice) => showAdvice(advice, output.width)),
  ];
  return { json: { name, dryRun, ...report }, lines, exitCode: holds.length > 0 ? Exit.blocked : Exit.done };
}

function headline(name: string, { before, after, partsWritten, blockedBy }: CompactReport, dryRun: boolean): string {
  if (dryRun) return `Dry run on ${name}: nothing was changed`;
  if (blockedBy.length > 0) return `Compacted ${name} as far as its holds allow`;
  const isSame = partsWritten === 0 && before.updates === after.updates && before.batches <= after.batches;
  return isSame ? `Nothing to merge in ${name}` : `Compacted ${name}`;
}
