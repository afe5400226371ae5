import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mean } from 'simple-statistics';
import { floodlab } from './floodlab.ts';
import { childrenOf, descriptorsOf, isAgent } from './proc.ts';
import { short, show } from './show.ts';

/** Triggers in a day, less those of the warm-up. */
const DAY_OF_TRIGGERS = 8640 - 29;

export async function memory(): Promise<void> {
  const inspect = (folder: string): number => {
    const rows = readFileSync(join(folder, 'errors.csv'), 'utf8').trimEnd().split('\n');
    return mean(rows.slice(-DAY_OF_TRIGGERS).map((row) => Number(row.split(',')[1]) / 1000));
  };
  for (const duration of ['1d', '10d']) {
    const { peakMb, found } = await floodlab(['run', '--fleet', 'inline', '--set', `duration=${duration}`], {
      inspect,
    });
    show(`${duration}: peak memory; last day's mean error`, `${short(peakMb)} MB; ${short(found!)} µs`);
  }
}

export async function leaks(speed: number): Promise<void> {
  const chaos = 'chaos={ every: 1m, faults: [kill, pause, partition, links, temperature] }';
  const samples: Record<'descriptors' | 'sockets' | 'processes', number>[] = [];
  const agents = new Set<number>();
  const watch = (pid: number): void => {
    const children = childrenOf(pid);
    const open = [pid, ...children].flatMap(descriptorsOf);
    const sockets = open.filter((target) => target.startsWith('socket:')).length;
    samples.push({ descriptors: open.length, sockets, processes: children.length });
    for (const child of children.filter(isAgent)) agents.add(child);
  };
  const { json } = await floodlab(['run', 'grid', '--set', chaos, '--speed', String(speed)], { watch });
  show('events played; agents started', `${json.scenario.events.length}; ${agents.size}`);
  const sixth = Math.ceil(samples.length / 6);
  for (const key of ['descriptors', 'sockets', 'processes'] as const) {
    const most = (part: typeof samples): number => Math.max(...part.map((sample) => sample[key]));
    show(`most ${key}: first; last ten minutes`, `${most(samples.slice(0, sixth))}; ${most(samples.slice(-sixth))}`);
  }
  show('agents left afterwards', String([...agents].filter(isAgent).length));
}
