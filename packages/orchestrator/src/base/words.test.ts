import { expect, test } from 'vitest';
import { InputError } from './errors.ts';
import { quote } from './words.ts';

test.for([
  'redis://u:sesame@host',
  'rediss://:sesame@host:6380/1',
  'redis://sesame@host',
  'redis://u:sesame/a@b#sesame@host',
  'redis://u:open sesame@host',
  '/home/redis:/u:sesame@host',
  'reddis://u:sesame@host',
  'redis://host?password=sesame',
  `redis://u:${'sesame'.repeat(20)}@host`,
])('no message repeats the password of %s', (url) => {
  for (const text of [new InputError(`${url} is no file`).message, quote(url)]) {
    expect(text).not.toContain('sesame');
    expect(text).toContain('host');
  }
});

test.for([
  'must be redis://[USER:PASSWORD@]HOST',
  'the server at redis://host:6379 refused: @user_script:1',
  'file:///app/node_modules/@scope/a.js:3',
])('%s stays as it is', (text) => {
  expect(new InputError(text).message).toBe(text);
});
