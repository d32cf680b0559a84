import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT, readPage } from './release/manual.ts';

const page = readPage('docs/architecture.md');
const drawing = /```text\n(base .*?)```/s.exec(page)?.[1] ?? '';
/** Each package with its layers, both lowest first. */
const layers = new Map(
  drawing.split(/\n(?=\w)/).map((line) => {
    const [name, ...folders] = line.match(/[\w-]+/g) ?? [];
    return [name, folders];
  }),
);
const packages = [...layers.keys()];
const sourceOf = (name: string) => join(ROOT, 'packages', name, 'src');

/** Why `file`, a path within the package `name`, may not import `specifier`. */
function objection(name: string, file: string, specifier: string) {
  const [layer] = file.split('/');
  const isOperators = name === 'cli' || layer === 'admin' || file === 'admin.ts';
  if (specifier === 'varve') return 'the public package';
  if (specifier.startsWith('@varve/')) {
    const [, other, entry] = specifier.split('/');
    if (packages.indexOf(other) >= packages.indexOf(name)) return 'a package that is not below it';
    return entry === 'admin' && !isOperators ? "the operator's code" : undefined;
  }
  if (!specifier.startsWith('.') || specifier.endsWith('/package.json')) return undefined;
  const [target] = relative(sourceOf(name), join(sourceOf(name), dirname(file), specifier)).split('/');
  const folders = layers.get(name) ?? [];
  if (!folders.includes(target)) return 'something that is not a layer of its package';
  if (target === 'admin' && !isOperators) return "the operator's code";
  return layer !== file && folders.indexOf(target) > folders.indexOf(layer) ? 'a higher layer' : undefined;
}

/** Imports of types count too. */
function importsOf(name: string) {
  const files = readdirSync(sourceOf(name), { recursive: true, encoding: 'utf8' });
  return new Map(
    files
      .filter((file) => /(?<!\.test)\.ts$/.test(file))
      .map((file) => {
        const { importedFiles } = ts.preProcessFile(readFileSync(join(sourceOf(name), file), 'utf8'));
        return [file, importedFiles.map(({ fileName }) => fileName)];
      }),
  );
}

test('the drawing has every package and every folder, and a root has only entry points', () => {
  expect(packages.toSorted()).toEqual(readdirSync(join(ROOT, 'packages')).sort());
  for (const [name, folders] of layers) {
    const found = readdirSync(sourceOf(name)).filter(
      (each) => !/^(index|admin|keyed|codecs|keyv|main)\.ts$/.test(each),
    );
    expect(found.sort()).toEqual(folders.toSorted());
  }
});

test.each(packages)('the imports of %s follow the drawing', (name) => {
  const faults = [...importsOf(name)].flatMap(([file, specifiers]) =>
    specifiers.flatMap((specifier) => {
      const why = objection(name, file, specifier);
      return why ? `${file} imports ${specifier}, which is ${why}` : [];
    }),
  );
  expect(faults).toEqual([]);
});

test.each(packages)('no file of %s imports itself through others', (name) => {
  const imports = importsOf(name);
  const reachesItself = (start: string) => {
    const reached = new Set<string>();
    const visit = (file: string) => {
      for (const specifier of imports.get(file) ?? []) reached.add(join(dirname(file), specifier));
    };
    visit(start);
    for (const file of reached) visit(file);
    return reached.has(start);
  };
  expect([...imports.keys()].filter(reachesItself)).toEqual([]);
});

test('imports against the drawing are noticed', () => {
  expect(objection('shard', 'log/machine.ts', '../write/upload.ts')).toBe('a higher layer');
  expect(objection('shard', 'index.ts', './admin/read.ts')).toBe("the operator's code");
  expect(objection('cache', 'handles/cache.ts', '@varve/shard/admin')).toBe("the operator's code");
  expect(objection('cache', 'handles/cache.ts', '../../../shard/src/log/machine.ts')).toMatch('not a layer');
  expect(objection('base', 'time/host.ts', '@varve/shard')).toMatch('not below');
});

test('the files that the page names exist', () => {
  const named = [...page.matchAll(/`(base|consensus|shard|cache|catalog)\/([\w/.-]+)`/g)];
  expect(named.length).toBeGreaterThan(10);
  expect(named.filter(([, name, path]) => !existsSync(join(sourceOf(name), path))).map(([text]) => text)).toEqual([]);
});
