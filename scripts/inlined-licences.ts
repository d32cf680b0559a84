import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Rolldown } from 'tsdown';

/** A build plugin that puts the licences of the packages whose code is inlined beside that code. */
export function inlinedLicences(): Rolldown.Plugin {
  return {
    name: 'inlined-licences',
    generateBundle(_: unknown, bundle: Rolldown.OutputBundle): void {
      const files = Object.values(bundle).flatMap((output) => (output.type === 'chunk' ? output.moduleIds : []));
      const folders = new Set(files.flatMap((file) => /^.*node_modules.(?:@[^\\/]+.)?[^\\/]+/.exec(file) ?? []));
      const source = [...folders].sort().map(licenceOf).join('\n');
      if (source) this.emitFile({ type: 'asset', fileName: 'THIRD-PARTY-LICENCES.txt', source });
    },
  };
}

function licenceOf(folder: string): string {
  const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  if (!file) throw new Error(`${name} has no licence file, so its code cannot be inlined.`);
  return `==== ${name} ${version} ====\n\n${readFileSync(join(folder, file), 'utf8')}`;
}
