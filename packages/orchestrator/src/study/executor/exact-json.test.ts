import { expect, test } from 'vitest';
import { exactJson, parseExactJson } from './exact-json.ts';

test('keeps every number apart from null and from its own name', () => {
  const value = { list: [Infinity, -Infinity, NaN, -0, 0, 0.1 + 0.2, null, 'NaN'], limit: Infinity };
  expect(parseExactJson(exactJson(value))).toStrictEqual(value);
});
