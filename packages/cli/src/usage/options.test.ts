import { expect, test } from 'vitest';
import { timeOrDate } from './options.ts';

test.each([
  ['2026', 2026],
  ['2026-03-14T09:30:01.250Z', new Date(Date.UTC(2026, 2, 14, 9, 30, 1, 250))],
  ['2026-03-14 09:30:01.250999+01', new Date(Date.UTC(2026, 2, 14, 8, 30, 1, 250))],
  ['2026-03-14 09:30:00 -0530', new Date(Date.UTC(2026, 2, 14, 15))],
  ['2026-03-14T09:30', new Date(2026, 2, 14, 9, 30)],
  ['2026-03-14', new Date(2026, 2, 14)],
])('--as-of reads %s', (text, time) => {
  expect(timeOrDate(text)).toEqual(time);
});

test.each(['', '-1', '1.5', '9'.repeat(20), 'March 14', '14/03/2026', '2026-02-30', '2026-13-01', '2026-03-14T25:00Z'])(
  '--as-of refuses %j',
  (text) => {
    expect(() => timeOrDate(text)).toThrow('Give a ts, or a date');
  },
);
