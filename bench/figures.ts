import { setTimeout as sleep } from 'node:timers/promises';

/** Set by `--short`. Suites with long rows then run them briefly, which is enough to compare two versions. */
export const isShort = process.env.VARVE_BENCH_SHORT === 'true';

/** Repeated measurements of one thing. */
export interface Sampled {
  readonly name: string;
  readonly median: number;
  /** The first and third quartile. */
  readonly spread: readonly [number, number];
  readonly count: number;
}

export interface Goal {
  readonly what: string;
  readonly value: number;
  readonly atMost?: number;
  readonly atLeast?: number;
}

/** One line of the report. */
export interface Figure {
  /** The heading of its table. Neighbours share a table if they have one heading and the same contestants. */
  readonly group?: string;
  readonly measure: string;
  readonly unit: string;
  readonly results: readonly Sampled[];
  readonly goals: readonly Goal[];
  /** For a chart: each series' value after a number of deploys. */
  readonly series?: Record<string, [deploys: number, value: number][]>;
}

export function sampled(name: string, samples: readonly number[]): Sampled {
  const sorted = samples.toSorted((a, b) => a - b);
  const at = (share: number): number => sorted[Math.round((sorted.length - 1) * share)];
  return { name, median: at(0.5), spread: [at(0.25), at(0.75)], count: sorted.length };
}

/** A figure whose first result is Varve's, with a goal for its ratio to the best of the others. */
export function versus(
  measure: string,
  unit: string,
  samples: Record<string, number[]>,
  bound: Pick<Goal, 'atMost' | 'atLeast'>,
): Figure {
  const results = Object.entries(samples).map(([name, values]) => sampled(name, values));
  const [own, ...others] = results;
  const [best] = others.toSorted((a, b) => (a.median - b.median) * (bound.atMost === undefined ? -1 : 1));
  return {
    measure,
    unit,
    results,
    goals: [{ what: `ratio to ${best.name}`, value: own.median / best.median, ...bound }],
  };
}

/** How long `work` takes, in milliseconds, and its result. */
export async function timed<T>(work: () => T | Promise<T>): Promise<[number, T]> {
  const startMs = performance.now();
  const result = await work();
  return [performance.now() - startMs, result];
}

/** So that no contestant pays for another's garbage. */
export async function collectGarbage(): Promise<void> {
  globalThis.gc?.();
  // Sweeping goes on in other threads.
  await sleep(100);
}
