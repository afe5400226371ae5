import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { floodlab, needs, onPath, scratch } from './support/cli.ts';

const SCENARIO = `
topology: { line: 5 }
duration: 8m
events:
  - { at: 5m, kill: 4 }
  - { at: 6m, restart: 4 }
`;
const NOBODY = 65_534;

async function capture(context, ...flags) {
  needs(context, onPath('tshark'), 'tshark');
  const folder = scratch({ 'line.yaml': SCENARIO });
  const { stdout } = await floodlab(folder, ['run', 'line.yaml', '--pcap', '--json', '--out', 'out', ...flags]);
  // Some builds run no Lua as root.
  const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  chmodSync(folder, 0o755);
  const env = { HOME: folder, WIRESHARK_CONFIG_DIR: join(folder, 'out/wireshark') };
  const tshark = async (...args) =>
    (await execa('tshark', ['-r', 'out/air.pcap', ...args], { cwd: folder, env, lines: true, ...user })).stdout;
  return { sent: JSON.parse(stdout).frames.sent, tshark };
}

test.for([
  { mode: 'processes', flags: [] },
  { mode: 'real time', flags: ['--fleet', 'inline', '--speed', '200'] },
])('tshark reads every frame that was sent, in order and with a good checksum: $mode', async ({ flags }, context) => {
  const { sent, tshark } = await capture(context, ...flags);
  const rows = (
    await tshark('-T', 'fields', '-e', 'frame.time_epoch', '-e', 'wpan.fcs_ok', '-e', 'frame.protocols')
  ).map((line) => line.split('\t'));
  expect(sent).toBeGreaterThan(200);
  expect(rows).toHaveLength(sent);
  expect(
    rows.filter(([, good, protocols]) => !['1', 'True'].includes(good) || protocols !== 'wpan:floodlab:protobuf'),
  ).toEqual([]);
  const times = rows.map(([time]) => Number(time));
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  expect(times.at(-1)).toBeGreaterThan(450);
  expect(times.at(-1)).toBeLessThan(480.1);
  expect(await tshark('-Y', '_ws.malformed || _ws.expert')).toEqual([]);
});

test('tshark shows a round going down the line hop by hop, five frames each', async (context) => {
  const { tshark } = await capture(context, '--fleet', 'inline');
  const lines = await tshark('-Y', 'pbf.floodlab.Sync.round == 6');
  // The columns after number and time: source, bytes, kind, root, round, index, hop.
  const shown = lines
    .map((line) => line.trim().split(/\s+/))
    .map(([, , source, , ...fields]) => [Number(source), ...fields].join(' '));
  const each = [0, 1, 2, 3, 4];
  expect(shown).toEqual(each.flatMap((node) => each.map((index) => `${node} TIME 0 6 ${index} ${node}`)));
});

test('there is no capture unless it is asked for', async () => {
  const folder = scratch({ 'line.yaml': SCENARIO });
  expect((await floodlab(folder, ['run', 'line.yaml', '--fleet', 'inline', '--out', 'out'])).exitCode).toBe(0);
  expect(existsSync(join(folder, 'out/air.pcap'))).toBe(false);
});
