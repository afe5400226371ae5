import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../../../test/support/cli.ts';
import { OutcomeLog } from './outcome-log.ts';

test('a cut last line does not spoil the first outcome that is added after it', () => {
  const path = join(scratch(), 'outcomes.jsonl');
  for (const run of ['a', 'b']) {
    const log = new OutcomeLog(path);
    log.add(run, `"of ${run}"`);
    log.close();
    appendFileSync(path, '["cut","12');
  }
  const log = new OutcomeLog(path);
  expect([log.size, log.get('a'), log.get('b')]).toEqual([2, '"of a"', '"of b"']);
  log.close();
});
