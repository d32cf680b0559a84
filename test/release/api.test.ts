import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT } from './manual.ts';

const dist = join(ROOT, 'dist');
const files = readdirSync(dist).flatMap((name) => (name.endsWith('.d.cts') ? join(dist, name) : []));
const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, types: [] });
const checker = program.getTypeChecker();

function exportsOf(entry: string): ts.Symbol[] {
  const module = checker.getSymbolAtLocation(program.getSourceFile(join(dist, `${entry}.d.cts`)) as ts.SourceFile);
  return checker.getExportsOfModule(module as ts.Symbol);
}

// Programs written against a release must keep working. Add to this file; never remove from it or narrow it.
test('the declarations are those in the snapshot', async () => {
  const printer = ts.createPrinter({ removeComments: true });
  const declarations = files.flatMap((file) => {
    const source = program.getSourceFile(file) as ts.SourceFile;
    const own = source.statements.filter((each) => !ts.isImportDeclaration(each) && !ts.isExportDeclaration(each));
    return own.map((each) => printer.printNode(ts.EmitHint.Unspecified, each, source));
  });
  const names = ['index', 'keyv'].map(
    (entry) =>
      `${entry} exports:\n${exportsOf(entry)
        .map(({ name }) => `    ${name}`)
        .sort()
        .join('\n')}`,
  );
  await expect(`${[...names, ...declarations.sort()].join('\n\n')}\n`).toMatchFileSnapshot('api.snapshot.txt');
});

test('every export has a doc comment', () => {
  const symbols = ['index', 'keyv'].flatMap(exportsOf);
  const bare = symbols.filter(
    (symbol) => checker.getAliasedSymbol(symbol).getDocumentationComment(checker).length === 0,
  );
  expect([symbols.length > 40, bare.map(({ name }) => name)]).toEqual([true, []]);
});
