import { runInNewContext } from 'node:vm';
import { expect, test, vi } from 'vitest';
import { messageOf, VarveError } from './error.ts';

test('instanceof holds across copies, and a subclass still matches its own instances only', async () => {
  vi.resetModules();
  const { VarveError: Other } = await import('./error.ts');
  class Special extends VarveError {}
  const errors = [
    new Other('Closed', ''),
    new Special('Closed', ''),
    new Error(),
    { name: 'VarveError' },
    null,
    'text',
  ];
  expect(Other).not.toBe(VarveError);
  expect(errors.map((error) => error instanceof VarveError)).toEqual([true, true, false, false, false, false]);
  expect(errors.map((error) => error instanceof Special)).toEqual([false, true, false, false, false, false]);
});

test("the message of another realm's error is found", () => {
  expect(messageOf(runInNewContext('new Error("far away")'))).toBe('far away');
});
