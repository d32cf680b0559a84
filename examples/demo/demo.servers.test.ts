import { execFile } from 'node:child_process';
import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { serverBackend } from '../../test/support/backends.ts';

const DEMO = fileURLToPath(new URL('demo.ts', import.meta.url));

/** The demo runs the built `cache-admin`, so these tests need `npm run build` first. */
async function demo(variables) {
  const env = { ...process.env, VARVE_CONSENSUS: undefined, VARVE_BLOB: undefined, ...variables };
  return (await promisify(execFile)(process.execPath, ['--import', 'tsx', DEMO], { env })).stdout;
}

function checkReport(output) {
  const numbers = (pattern) =>
    Array.from(output.replaceAll(',', '').matchAll(pattern), (row) => row.slice(1).map(Number));
  const deploys = numbers(/^ +\d +\d+ ms +\d+ ms +(\d+)$/gm).flat();
  const [[updatesBefore, bytesBefore], [updatesAfter, bytesAfter]] = numbers(/^ +(?:before|after) +(\d+) +(\d+)$/gm);
  const [plans] = deploys;
  expect(output).toMatch(/PGlite's own boot: [\d,]+ ms/);
  expect(plans).toBeGreaterThan(100);
  expect(deploys).toEqual(Array(5).fill(plans));
  // Five generations written, and four of them retracted.
  expect([updatesBefore, updatesAfter]).toEqual([9 * plans, plans]);
  expect(bytesAfter).toBeLessThan(bytesBefore / 5);
  expect(output.trimEnd().split('\n').at(-1)).toBe(`Plans carried over: ${plans}. Plans made: 1 (public.sessions).`);
}

test('the demo needs no server, and leaves no folder behind', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'varve-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const output = await demo({ TMPDIR: folder });
  expect(output).toContain('embedded store');
  checkReport(output);
  expect((await readdir(folder)).filter((name) => name.startsWith('varve'))).toEqual([]);
});

test('the demo does the same on Postgres and S3, and leaves nothing in them', async () => {
  const { servers, open, dispose } = await serverBackend();
  onTestFinished(dispose);
  const output = await demo({ VARVE_CONSENSUS: servers.consensus, VARVE_BLOB: servers.blob });
  expect(output).toContain('Postgres and S3');
  checkReport(output);
  expect([await (await open({ readOnly: true })).list(), await servers.bucket.objects()]).toEqual([[], []]);
});

test('the demo refuses half a location', async () => {
  await expect(demo({ VARVE_BLOB: 's3://unused' })).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Set both'),
  });
});
