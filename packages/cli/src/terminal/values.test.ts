import { expect, test } from 'vitest';
import { amendedValues, extendedValues, releasedValues } from '../../../../test/support/values.ts';
import { showValue, toJson } from './values.ts';

test('a Date is shown as a date, and keeps its form in JSON', () => {
  const at = new Date('2026-01-02T03:04:05.006Z');
  expect([showValue(at), showValue({ at }), toJson({ at })]).toEqual([
    '2026-01-02T03:04:05.006Z',
    '{"at":{"$date":"2026-01-02T03:04:05.006Z"}}',
    { at: { $text: '2026-01-02T03:04:05.006Z' } },
  ]);
});

test('an Error and a URL are tagged', () => {
  const error = Object.assign(new TypeError('No.', { cause: new URL('https://example.com/a') }), {
    stack: 'here',
    code: 1n,
  });
  expect(toJson(error)).toEqual({
    $error: {
      name: 'TypeError',
      message: 'No.',
      stack: 'here',
      cause: { $url: 'https://example.com/a' },
      code: { $bigint: '1' },
    },
  });
});

test('every kind of value is one short line of JSON', () => {
  for (const value of Object.values({ ...releasedValues(), ...amendedValues(), ...extendedValues() })) {
    expect(showValue([value])).toMatch(/^\[.{1,3000}\]$/);
  }
  expect(showValue(amendedValues().bare)).toBe('{"nested":{"__proto__":1}}');
  expect(showValue(amendedValues().shared)).toBe('{"left":{"scan":"orders"},"right":[{"scan":"orders"}]}');
});

test('a value whose parts repeat beyond measure shows each part once', () => {
  let [plan, sets]: object[] = [{}, {}];
  for (let joins = 0; joins < 40; joins++)
    [plan, sets] = [{ left: plan, right: plan }, new Set([sets, new Map([[1, sets]])])];
  const root = { children: [] as object[] };
  for (let id = 0; id < 5000; id++) root.children.push({ id, parent: root });
  expect(toJson(plan)).toMatchObject({ left: { right: { $ref: 'value.left.left' } }, right: { $ref: 'value.left' } });
  expect(toJson(sets)).toMatchObject({ $set: [{}, { $map: [[1, { $ref: 'value.$set[0]' }]] }] });
  expect(showValue(root)).toContain('{"id":4999,"parent":{"$ref":"value"}}');
});

test('all 2,400 levels of a value are shown, and a deeper one is marked where it is cut', () => {
  const deep = (levels: number) => '['.repeat(levels) + ']'.repeat(levels);
  expect(showValue(JSON.parse(deep(2400)))).toBe(deep(2400));
  expect(showValue(JSON.parse(deep(20_000)))).toContain('{"$text":"[ [Array] ]"}');
});
