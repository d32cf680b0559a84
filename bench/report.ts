import type { Figure, Goal } from './figures.ts';

function round(value: number): string {
  return Number(value.toPrecision(3)).toLocaleString('en-US', { maximumFractionDigits: 3 });
}

function describeGoal({ what, value, atMost, atLeast }: Goal): string {
  const reached = `**${round(value)}** ${what}`;
  if (atMost === undefined && atLeast === undefined) return reached;
  const isMet = value <= (atMost ?? Infinity) && value >= (atLeast ?? 0);
  return `${reached} (goal ${atMost === undefined ? `≥ ${atLeast}` : `≤ ${atMost}`}${isMet ? '' : ', **missed**'})`;
}

/** For a terminal. */
export function toText({ measure, unit, results, goals }: Figure): string {
  const lines = results.map(
    ({ name, median, spread, count }) =>
      `  ${name.padEnd(36)}${round(median).padStart(9)} ${unit}  (${spread.map(round).join('–')}, n=${count})`,
  );
  return [measure, ...lines, ...goals.map((goal) => `  → ${describeGoal(goal).replaceAll('**', '')}`), ''].join('\n');
}

/** For docs/performance.md. */
export function toMarkdown(figures: readonly Figure[]): string {
  const rows = figures.map(({ measure, unit, results, goals }) => {
    const medians = results.map(
      ({ name, median, spread, count }) =>
        `${name}: ${round(median)}${count > 1 ? ` (${spread.map(round).join('–')})` : ''}`,
    );
    return `| ${measure}, ${unit} | ${medians.join('<br>')} | ${goals.map(describeGoal).join('<br>')} |`;
  });
  return ['| Measure | Median (quartiles) | Result |', '|---|---|---|', ...rows].join('\n');
}
