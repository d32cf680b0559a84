import { hasCode, messageOf } from '@varve/base';
import { type CacheSummary, type GenerationSummary, summarizeCache } from '@varve/cache/admin';
import { type CatalogDescription, describeCatalog, parseCatalogKey } from '@varve/catalog/admin';
import { type Inspection, inspectShard, type OpenShard, type Tally, tally } from '@varve/shard/admin';
import { type Advice, adviceFor, showAdvice } from '../invocation/advice.ts';
import type { Subcommand } from '../invocation/command.ts';
import type { Invocation } from '../invocation/invocation.ts';
import { layoutOf } from '../invocation/layout.ts';
import type { Output } from '../terminal/output.ts';
import { bar } from '../terminal/progress-bar.ts';
import {
  commandLine,
  indent,
  showBlobs,
  showBytes,
  showCount,
  showDuration,
  showFrontier,
  showNumber,
  showText,
  table,
} from '../terminal/text.ts';
import { drawTimeline } from '../terminal/timeline.ts';
import { Exit, type ExitCode } from '../usage/exit.ts';

const MOST_GENERATIONS_SHOWN = 10;

/** What only a cache or a catalog has. Gathering it reads keys, and so can meet damage. */
interface CacheOrCatalogDetails extends Partial<Omit<CatalogDescription, 'collections'>>, Partial<CacheSummary> {
  readonly collections?: readonly (CatalogDescription['collections'][number] & Tally)[];
  readonly damage?: string;
}

type Report = Inspection & CacheOrCatalogDetails & { readonly advice: readonly Advice[] };

export const inspect: Subcommand = {
  usage: 'inspect <name>',
  summary: 'Show what a shard holds, what it wastes, and what to do',
  details:
    'It shows frontiers, history, holds, generations and largest entries or collections, the batches along time, and the blob store.',
  examples: ['inspect plans'],

  async run(invocation: Invocation, [name]: string[]): Promise<ExitCode> {
    const { output, signal } = invocation;
    const opened = await invocation.open(name, 'read');
    const inspection = await inspectShard(opened, signal);
    const contents = await contentsOf(opened, signal);
    const shard = countingExpired(inspection, contents.generations ?? []);
    const advice = adviceFor(shard, contents.generations ?? []);
    if (contents.damage && shard.blobs)
      advice.unshift({ problem: contents.damage, command: commandLine('verify', [name]) });
    const report = { ...shard, ...contents, advice };
    await output.result(report, show(report, output));
    return contents.damage || !shard.blobs ? Exit.failed : Exit.done;
  },
};

/** Adds expired entries to the reclaimable bytes, assuming that they compress as well as the other entries. */
function countingExpired(shard: Inspection, generations: readonly GenerationSummary[]): Inspection {
  const expired = generations.reduce((sum, generation) => sum + generation.expired.bytes, 0);
  const all = generations.reduce((sum, generation) => sum + generation.bytes, expired);
  const expiredBytes = expired && Math.round(((shard.bytes - shard.reclaimableBytes) * expired) / all);
  return { ...shard, reclaimableBytes: shard.reclaimableBytes + expiredBytes };
}

async function contentsOf(shard: OpenShard, signal: AbortSignal): Promise<CacheOrCatalogDetails> {
  const { kind } = shard.machine.state;
  if (kind === 'shard') return {};
  layoutOf(shard);
  try {
    if (kind === 'cache') return await summarizeCache(shard, signal);
    const { state, groups } = await tally(shard, (key) => parseCatalogKey(key).collection, signal);
    const catalog = describeCatalog(state.meta);
    const empty = { entries: 0, bytes: 0, updates: 0 };
    return {
      ...catalog,
      collections: catalog.collections.map((each) => ({ ...each, ...(groups.get(each.name) ?? empty) })),
    };
  } catch (error) {
    if (!hasCode(error, 'Corrupt', 'StoreMismatch')) throw error;
    return { damage: messageOf(error) };
  }
}

function show(report: Report, { style, width }: Output): string[] {
  const inner = width - 2;
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? ['', style.bold(title), ...indent(lines)] : [];
  const advice = report.advice.flatMap((each) => showAdvice(each, inner));
  return [
    style.bold(`${showText(report.name)} (${showText(report.kind)})`),
    ...indent(table('ll', overview(report))),
    ...section('Holds', holds(report)),
    ...section('Generations (sizes before compression)', generations(report)),
    ...section('Largest entries', largest(report)),
    ...section('Collections (sizes before compression)', collections(report)),
    ...section('Batches (█ additions, ▒ retractions)', report.timeline.length > 0 ? drawTimeline(report, inner) : []),
    ...section(
      'Advice',
      advice.map((line) => (line.startsWith('  ') ? style.cyan(line) : line)),
    ),
  ];
}

function overview(report: Report): string[][] {
  const { since, upper, retain, bytes, reclaimableBytes, heldBytes, blobs, epoch, generation } = report;
  const size = [
    showCount(report.updates, 'update'),
    showCount(report.batches, 'batch', 'batches'),
    showCount(report.parts, 'part'),
  ];
  const share = bytes > 0 ? reclaimableBytes / bytes : 0;
  const rows = [
    ['frontiers', `since ${showFrontier(since)}, upper ${showFrontier(upper)}, retain ${retain}`],
    ...history(report),
    ['size', `${showBytes(bytes)}: ${size.join(', ')}`],
    ['reclaimable', `${bar(share, 24)} ${Math.round(share * 100)}%, about ${showBytes(reclaimableBytes)}`],
  ];
  if (heldBytes > 0) rows.push(['', `about ${showBytes(heldBytes)} more once since moves`]);
  rows.push(['blob store', blobs ? showBlobs(blobs.total) : 'does not have this shard']);
  for (const kind of ['replaced', 'leaked', 'uploading'] as const) {
    if (blobs?.[kind].blobs) rows.push(['', `${showBlobs(blobs[kind])} ${kind}`]);
  }
  if (report.gcDelayMs > 0) rows.push(['', `replaced blobs are kept for ${showDuration(report.gcDelayMs)}`]);
  if (report.kind === 'shard')
    rows.push(['codecs', `key ${showText(report.keyCodec)}, value ${showText(report.valueCodec)}`]);
  const { pendingInvalidations: pending } = report;
  const ids = pending === 'all' ? 'every id' : pending && showCount(pending, 'invalidated id');
  if (ids) rows.push(['pending', `${ids}, not yet applied to every generation`]);
  if (epoch !== undefined) rows.push(['leader', `epoch ${epoch}, generation ${generation}`]);
  return rows;
}

function history({ kind, retainMs, historyFrom, nowMs }: Report): string[][] {
  if (retainMs === undefined) return kind === 'catalog' ? [['history', 'none, since it has no retainMs']] : [];
  const kept = `kept for ${showDuration(retainMs)}`;
  if (!historyFrom) return [['history', `${kept}, but no commit is dated yet`]];
  const { ts, atMs } = historyFrom;
  return [
    ['history', `${kept}, and goes back ${showDuration(nowMs - atMs)}`],
    ['', `to time ${ts}, at ${new Date(atMs).toISOString()}`],
  ];
}

function holds({ holds: all, nowMs }: Report): string[] {
  const rows = all.map(({ name, since, createdAtMs, owner, expiresAtMs = Infinity }) => [
    showText(name),
    String(since),
    showDuration(nowMs - createdAtMs),
    owner === undefined ? 'critical' : `${expiresAtMs > nowMs ? 'reader' : 'lapsed'} in ${showText(owner)}`,
  ]);
  return rows.length > 0 ? table('lrrl', [['name', 'since', 'age', 'kind'], ...rows]) : [];
}

function tallyCells({ entries, bytes, updates }: Tally): string[] {
  return [showNumber(entries), showBytes(bytes), showNumber(updates)];
}

function generations({ generations: all = [], nowMs }: Report): string[] {
  const hasOrder = all.some(({ order }) => order !== undefined);
  const orderCell = (text: string): string[] => (hasOrder ? [text] : []);
  const rows = all
    .slice(-MOST_GENERATIONS_SHOWN)
    .map((each) => [
      showText(each.label),
      ...orderCell(String(each.order ?? '')),
      each.retired ? 'retired' : showDuration(nowMs - each.openedAtMs),
      ...tallyCells(each),
    ]);
  const older = all.slice(0, -MOST_GENERATIONS_SHOWN);
  const sum = (field: keyof Tally): number => older.reduce((total, each) => total + each[field], 0);
  if (older.length > 0) {
    rows.unshift([
      `(${older.length} older)`,
      ...orderCell(''),
      '',
      ...tallyCells({ entries: sum('entries'), bytes: sum('bytes'), updates: sum('updates') }),
    ]);
  }
  const header = ['label', ...orderCell('order'), 'age', 'entries', 'size', 'updates'];
  return rows.length > 0 ? table('l'.padEnd(header.length, 'r'), [header, ...rows]) : [];
}

function largest({ largest: all = [] }: Report): string[] {
  const rows = all.map(({ generation, key, bytes }) => [showBytes(bytes), showText(generation), showText(key)]);
  return rows.length > 0 ? table('rll', [['size', 'generation', 'key'], ...rows]) : [];
}

function collections({ collections: all = [] }: Report): string[] {
  const rows = all.map((each) => [showText(each.name), String(each.version), ...tallyCells(each)]);
  return rows.length > 0 ? table('lrrrr', [['name', 'version', 'records', 'size', 'updates'], ...rows]) : [];
}
