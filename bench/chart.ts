import type { Figure } from './figures.ts';

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [760, 340, 56, 530, 44, 290];
const COLOURS = ['#0b6e4f', '#1f78b4', '#8e6bb0', '#c0504d'];

/** Open time against the number of deploys, as SVG. */
export function drawChart(series: NonNullable<Figure['series']>): string {
  const lines = Object.entries(series);
  const topMs = Math.ceil(Math.max(...lines.flatMap(([, points]) => points.map(([, ms]) => ms))) / 5) * 5;
  const x = (deploys: number): number => Math.round(LEFT + ((RIGHT - LEFT) * deploys) / 100);
  const y = (ms: number): number => Math.round(BOTTOM - ((BOTTOM - TOP) * ms) / topMs);
  const text = (at: [number, number], content: string | number, more = ''): string =>
    `<text x="${at[0]}" y="${at[1]}" ${more}>${content}</text>`;

  const grid = Array.from({ length: topMs / 5 + 1 }, (_, step) => step * 5).flatMap((ms) => [
    `<path d="M${LEFT} ${y(ms)}H${RIGHT}" stroke="#ddd"/>`,
    text([LEFT - 8, y(ms) + 4], `${ms} ms`, 'text-anchor="end"'),
  ]);
  const ticks = [1, 20, 40, 60, 80, 100].map((deploys) =>
    text([x(deploys), BOTTOM + 18], deploys, 'text-anchor="middle"'),
  );
  let labelY = 0;
  const curves = lines
    .map(([name, points], index) => ({ name, points, colour: COLOURS[index], endY: y(points[points.length - 1][1]) }))
    .sort((a, b) => a.endY - b.endY)
    .flatMap(({ name, points, colour, endY }) => {
      labelY = Math.max(labelY + 16, endY + 4);
      return [
        `<polyline points="${points.map(([deploys, ms]) => `${x(deploys)},${y(ms)}`).join(' ')}" fill="none" stroke="${colour}" stroke-width="2"/>`,
        text([RIGHT + 8, labelY], name.startsWith('Postgres') ? name : `Varve, ${name}`, `fill="${colour}"`),
      ];
    });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13" fill="#333">`,
    '<title>Cold open of 1,000 plans against the number of deploys</title>',
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    text([LEFT, 24], 'Cold open of 1,000 plans', 'font-weight="bold" font-size="15"'),
    ...grid,
    ...ticks,
    text([(LEFT + RIGHT) / 2, BOTTOM + 38], 'deploys', 'text-anchor="middle"'),
    ...curves,
    '</svg>\n',
  ].join('\n');
}
