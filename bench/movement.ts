import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { median } from 'simple-statistics';
import { RandomStream } from '../packages/node-agent/src/index.ts';
import { floodlab } from './floodlab.ts';
import { short, show, withRange } from './show.ts';

const NODES = 25;
const SIDE_M = 200;
const HOUR_S = 3600;
const SPEED = 1.4;

interface Waypoint {
  atS: number;
  node: number;
  to: number[];
}

/** Every node walks for the whole hour, and turns at each waypoint. The first of each node is where it starts. */
function walks(count: number): Waypoint[][] {
  const legs = count / NODES;
  return Array.from({ length: NODES }, (_, node) => {
    const random = new RandomStream(1, 'protocol', node);
    let to = [random.next() * SIDE_M, random.next() * SIDE_M];
    const waypoints = [{ atS: 0, node, to }];
    for (let leg = 1; leg <= legs; leg++) {
      const [angle, metres] = [2 * Math.PI * random.next(), (SPEED * HOUR_S) / legs];
      const step = [Math.cos(angle), Math.sin(angle)];
      // The walls reflect.
      to = to.map((from, axis) => SIDE_M - Math.abs(SIDE_M - Math.abs(from + metres * step[axis]!)));
      // No two nodes turn at the same moment.
      waypoints.push({ atS: Number((((leg - node / NODES) * HOUR_S) / legs).toFixed(3)), node, to });
    }
    return waypoints;
  });
}

function scenarioWith(folder: string, count: number, form: 'file' | 'events'): string {
  const all = walks(count);
  const save = (name: string, text: string): string => {
    const path = join(folder, `${form}-${count}-${name}`);
    writeFileSync(path, text);
    return path;
  };
  const starts = all.map(([first]) => `${first!.node},${first!.to.join()}\n`);
  const rows = all.flat().map(({ atS, node, to }) => `${atS},${node},${to.join()}\n`);
  const events = all.flatMap((own) =>
    own.slice(1).map(({ atS, node, to }, index) => {
      const fromS = own[index]!.atS;
      return { at: `${fromS}s`, move: node, to, over: `${(atS - fromS).toFixed(3)}s` };
    }),
  );
  const scenario = {
    topology: { file: save('site.csv', `name,x,y\n${starts.join('')}`) },
    radio: { model: 'physical', pathLoss: { exponent: 3 } },
    ...(form === 'file' ? { mobility: { file: save('walk.csv', `time,node,x,y\n${rows.join('')}`) } } : { events }),
  };
  return save('scenario.json', JSON.stringify(scenario));
}

export async function movement(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'floodlab-bench-'));
  const cases = [
    { label: 'no waypoints', path: scenarioWith(folder, 0, 'events') },
    ...(['file', 'events'] as const).flatMap((form) =>
      [1000, 4500, 45_000].map((count) => ({
        label: `${short(count)} waypoints, as ${form === 'file' ? 'a file' : form}`,
        path: scenarioWith(folder, count, form),
      })),
    ),
  ];
  const seconds = cases.map((): number[] => []);
  for (let round = 0; round < 3; round++) {
    for (const [index, { path }] of cases.entries()) {
      const startMs = performance.now();
      await floodlab(['run', path, '--fleet', 'inline']);
      seconds[index]!.push((performance.now() - startMs) / 1000);
    }
  }
  rmSync(folder, { recursive: true });
  for (const [index, { label }] of cases.entries()) {
    const ratio = short(median(seconds[index]!) / median(seconds[0]!));
    show(label, `${withRange(seconds[index]!, ' s')}, ${ratio} times as long as none`);
  }
}
