import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../../../../test/support/cli.ts';
import { normalise } from '../../scenario/schema/schema.ts';
import { Thread } from './thread.ts';

test('a run that never yields is given up', async () => {
  const module = join(scratch({ 'spin.mjs': 'export default () => { for (;;); };' }), 'spin.mjs');
  const outcome = await new Thread(1).run(normalise({ topology: { line: 2 }, protocol: { module } }, '.'));
  expect(outcome).toEqual({ error: 'hung: no progress for 1 s' });
});
