import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import * as addon from 'lz4-napi';
import { expect, test, vi } from 'vitest';
import * as portable from './lz4-portable.ts';

/** Noise, runs and repeats, with lengths on both sides of each boundary in the format. */
const lengths = fc.oneof(fc.nat(24), fc.integer({ min: 265, max: 280 }), fc.nat(2000), fc.constant(65_530));
const compressible = fc
  .array(fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 300, size: 'max' }), lengths), { maxLength: 6 })
  .chain((runs) => fc.array(fc.constantFrom(Buffer.of(), ...runs.map(([fill, length]) => Buffer.alloc(length, fill)))))
  .map((pieces) => Buffer.concat(pieces));

test('the addon and the JavaScript read what the other wrote', () => {
  const property = fc.property(compressible, (raw) => {
    expect(addon.uncompressSync(portable.compressSync(raw)).equals(raw)).toBe(true);
    expect(portable.uncompressSync(addon.compressSync(raw)).equals(raw)).toBe(true);
  });
  const noise = randomBytes(65_536);
  const examples: [Buffer][] = [[Buffer.concat([noise, noise])], [Buffer.concat([noise.subarray(1), noise])]];
  fc.assert(property, { numRuns: 400, examples });
});

test('the JavaScript compresses about as well as the addon', () => {
  const rows = Array.from({ length: 5000 }, (_, id) => ({ id, cost: (id * 7919) % 1000, node: 'Index Scan' }));
  const raw = Buffer.from(JSON.stringify(rows));
  expect(portable.compressSync(raw).length).toBeLessThan(addon.compressSync(raw).length * 1.2);
});

test('the JavaScript refuses a damaged block, or reads it as the addon does', () => {
  const stored = addon.compressSync(Buffer.from(`${'abcdefghijklmnopqrs'.repeat(30)}${'z'.repeat(300)}, the end`));
  let refused = 0;
  for (let at = 4; at < stored.length; at++) {
    expect(() => portable.uncompressSync(stored.subarray(0, at))).toThrow('not valid LZ4');
    for (const byte of [0, 1, 0x0f, 0xf0, 0xff]) {
      const damaged = Buffer.from(stored).fill(byte, at, at + 1);
      let raw: Buffer;
      try {
        raw = portable.uncompressSync(damaged);
      } catch {
        refused++;
        continue;
      }
      expect(raw).toEqual(addon.uncompressSync(damaged));
    }
  }
  expect(refused).toBeGreaterThan(20);
});

test('without the addon, the JavaScript takes its place', async () => {
  const missing = vi.fn(() => {
    throw new Error('Cannot find module');
  });
  vi.doMock('node:module', () => ({ createRequire: () => missing }));
  const { compress, compressAside, uncompress } = await import('./lz4.ts');
  const raw = Buffer.from('varve '.repeat(1000));
  expect(addon.uncompressSync(await compressAside(raw))).toEqual(raw);
  expect(uncompress(compress(raw))).toEqual(raw);
  expect(missing).toHaveBeenCalledOnce();
});
