import type { BatchSummary, Inspection } from '@varve/shard/admin';
import { showBytes, showFrontier, showNumber, table } from './text.ts';

const MOST_ROWS = 12;

/** One row for each batch, placed along time, and under them a row for `since`. */
export function drawTimeline({ timeline, since, upper }: Inspection, width: number): string[] {
  const rows = fold(timeline);
  const start = timeline[0].lower;
  const last = timeline[timeline.length - 1];
  const end = [upper, last.upper, Math.max(last.lower, since) + 1].find(Number.isFinite) ?? start + 1;
  const draw = (columns: number): string[] => {
    const cellOf = (time: number): number => Math.min(columns, Math.max(0, ((time - start) / (end - start)) * columns));
    const startOf = (time: number): number => Math.min(columns - 1, Math.floor(cellOf(time)));
    const span = (batch: BatchSummary): string => {
      const from = startOf(batch.lower);
      const length = Math.max(1, Math.floor(cellOf(batch.upper)) - from);
      const retracting = Math.round((length * batch.retractionBytes) / batch.bytes);
      return ('·'.repeat(from) + '█'.repeat(length - retracting) + '▒'.repeat(retracting)).padEnd(columns, '·');
    };
    const at = startOf(since);
    const marker = at >= 'since '.length ? 'since ^'.padStart(at + 1) : `${' '.repeat(at)}^ since`;
    return table('llrrr', [
      ['times', '', 'updates', 'size', 'retracts'],
      ...rows.map(([batch, count]) => [
        `${timesOf(batch)}${count > 1 ? ` (${count})` : ''}`,
        span(batch),
        showNumber(batch.updates),
        showBytes(batch.bytes),
        batch.retractionBytes > 0 ? `${Math.round((100 * batch.retractionBytes) / batch.bytes)}%` : '-',
      ]),
      ['', marker],
    ]);
  };
  const narrowest = 12;
  return draw(narrowest + Math.max(0, width - draw(narrowest)[0].length));
}

function timesOf({ lower, upper }: BatchSummary): string {
  return upper === lower + 1 ? String(lower) : `${lower}-${showFrontier(upper - 1)}`;
}

/** Joins neighbouring batches until the rows fit on a screen. Each row comes with the number of batches in it. */
function fold(batches: readonly BatchSummary[]): [BatchSummary, number][] {
  const size = Math.ceil(batches.length / MOST_ROWS);
  return Array.from({ length: Math.ceil(batches.length / size) }, (_, row) => {
    const group = batches.slice(row * size, (row + 1) * size);
    const sum = (field: keyof BatchSummary): number => group.reduce((total, batch) => total + batch[field], 0);
    const sums = { updates: sum('updates'), bytes: sum('bytes'), retractionBytes: sum('retractionBytes') };
    return [{ ...group[0], ...sums, upper: group[group.length - 1].upper }, group.length];
  });
}
