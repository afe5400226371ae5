// A site in degrees, and one that stays the same over the seeds.
import { expect, test } from 'vitest';
import { loadSource } from '../packages/orchestrator/src/scenario/files/load.ts';
import { floodlab, read, scratch } from './support/cli.ts';
import { save } from './support/topology-files.ts';

const SITE = 'name,lat,lon\na,60,10\nb,60.0003,10\nc,60.1,10\n';
const radio = { model: 'physical', pathLoss: { exponent: 3 }, shadowing: '6dB' } as const;

test('a move in degrees brings a far node into reach, and replays to the same bytes', async () => {
  const events = [{ at: '1m', move: 'c', to: [60.0001, 10.0002] }];
  const scenario = { topology: { file: 'site.csv' }, radio, duration: '10m', events };
  const folder = scratch({ 'site.csv': SITE, 's.json': JSON.stringify(scenario) });
  await floodlab(folder, ['run', 's.json', '--fleet', 'inline', '--out', 'one']);
  await floodlab(folder, ['run', 'one/replay.yaml', '--fleet', 'inline', '--out', 'two']);
  // 0.0001° north, and twice that east at cos 60°, are both 11.12 m.
  expect(read(folder, 'one', 'events.jsonl')).toMatch(/"to":\[11\.119\d*,11\.119\d*\]/);
  expect(read(folder, 'one', 'probes.csv').trim().split('\n').at(-1)).toMatch(/^\d+,c,a,/);
  expect(read(folder, 'two', 'probes.csv')).toBe(read(folder, 'one', 'probes.csv'));
});

test.for([{ file: '' }, { line: 3 }, { random: { nodes: 3, side: 30 } }])(
  'topology.seed gives %j the site of that seed in every run',
  async (layout) => {
    const topology = 'file' in layout ? { file: save('site.csv', SITE) } : layout;
    const siteOf = async (seed: number, site = {}) => {
      const own = 'line' in layout ? { model: radio.model, shadowing: radio.shadowing } : radio;
      const { plan } = await loadSource({ topology: { ...topology, ...site }, radio: own, seed });
      return plan.network.links.map(({ attenuationDb }) => attenuationDb);
    };
    expect(await siteOf(2)).not.toEqual(await siteOf(7));
    expect(await siteOf(2, { seed: 7 })).toEqual(await siteOf(7));
  },
);

test('topology.seed gets a warning where nothing is drawn from it', async () => {
  const loading = (topology, given) => loadSource({ topology: { ...topology, seed: 1 }, radio: given });
  const warns = async (topology, given, reason: string) =>
    expect((await loading(topology, given)).plan.warnings.join()).toContain(reason);
  await warns({ line: 3 }, {}, 'needs radio.model: physical');
  await warns({ line: 3 }, { model: 'physical' }, 'Set radio.shadowing');
  await expect(loading({ random: { nodes: 3, side: 30, seed: 1 } }, radio)).rejects.toThrow('topology.random.seed');
  const file = save('gains.txt', 'gain 0 1 -60\ngain 1 0 -60\n');
  await warns({ file }, { model: 'physical', shadowing: '4dB' }, 'measured every link');
});
