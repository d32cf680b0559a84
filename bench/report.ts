import type { Figure, Goal, Sampled } from './figures.ts';

/** The figures of each suite, by its name. */
export type Results = Record<string, { readonly machine: string; readonly figures: readonly Figure[] }>;

export function round(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

function describeReached({ what, value }: Goal): string {
  return `**${round(value)}** ${what}`.replace('** ratio to', '×**');
}

/** Empty for a result that has no bound. */
function describeBound({ value, atMost, atLeast }: Goal): string {
  if (atMost === undefined && atLeast === undefined) return '';
  const isMet = value <= (atMost ?? Infinity) && value >= (atLeast ?? 0);
  return `${atMost === undefined ? `≥ ${atLeast}` : `≤ ${atMost}`}${isMet ? '' : ', **missed**'}`;
}

function describeGoal(goal: Goal): string {
  const bound = describeBound(goal);
  return bound ? `${describeReached(goal)} (goal ${bound})` : describeReached(goal);
}

/** For a terminal. */
export function toText({ group, measure, unit, results, goals }: Figure): string {
  const lines = results.map(
    ({ name, median, spread, count }) =>
      `  ${name.padEnd(36)}${round(median).padStart(9)} ${unit}  (${spread.map(round).join('–')}, n=${count})`,
  );
  const title = group ? `${group}: ${measure}` : measure;
  return [title, ...lines, ...goals.map((goal) => `  → ${describeGoal(goal).replaceAll('**', '')}`), ''].join('\n');
}

/** For docs/performance.md: small tables, with a column for each contestant. */
export function toMarkdown(results: Results): string {
  const suites = Object.values(results);
  const sections = suites.flatMap(({ machine, figures }, index) => [
    ...(machine === suites[index - 1]?.machine ? [] : [`Measured on ${machine}:`]),
    ...tablesOf(figures).map(drawTable),
  ]);
  return sections.join('\n\n');
}

/** A row joins the table before it if it has that heading, and needs no further column. */
function tablesOf(figures: readonly Figure[]): Figure[][] {
  const tables: Figure[][] = [];
  for (const figure of figures) {
    const table = tables.at(-1);
    const hasColumn = ({ name }: Sampled): boolean => table?.[0].results.some((each) => each.name === name) ?? false;
    if (table && table[0].group === figure.group && figure.results.every(hasColumn)) table.push(figure);
    else tables.push([figure]);
  }
  return tables;
}

function drawTable(figures: readonly Figure[]): string {
  const names = figures[0].results.map(({ name }) => name);
  const rows = figures.map(({ measure, unit, results, goals }) => [
    measure,
    ...names.map((name) =>
      drawCell(
        results.find((each) => each.name === name),
        unit,
      ),
    ),
    goals.map(describeReached).join('<br>'),
    goals.map(describeBound).join('<br>'),
  ]);
  const head = [figures[0].group ?? '', ...names, 'Result', 'Goal'];
  const alignment = ['---', ...names.map(() => '--:'), '---', '---'];
  return drawRows([head, alignment, ...rows]);
}

export function drawRows(rows: readonly (readonly string[])[]): string {
  return rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** The median, and half of the distance between the quartiles. */
function drawCell(result: Sampled | undefined, unit: string): string {
  if (!result) return '';
  const { median, spread, count } = result;
  const percent = Math.round((50 * (spread[1] - spread[0])) / median);
  return `${round(median)} ${unit}${count > 1 && median > 0 ? ` ±${percent}%` : ''}`;
}
