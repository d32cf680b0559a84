import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  'examples/catalog-service/README.md',
  ...readdirSync(join(ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

export function readPage(page: string): string {
  return readFileSync(join(ROOT, page), 'utf8');
}

/** The blocks that are whole programs. One marked `ts no-run` is a fragment. */
export function examplesOf(page: string): string[] {
  return Array.from(readPage(page).matchAll(/^```(?:ts|js)\n(.*?)^```$/gms), ([, code]) => code);
}
