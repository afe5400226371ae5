// npm run bench [-- PART... [--older FOLDER]]. docs/performance.md gives the method and the figures.
import { existsSync } from 'node:fs';
import { availableParallelism, cpus, release, totalmem } from 'node:os';
import { join } from 'node:path';
import { against } from './against.ts';
import { curve, loads } from './delivery.ts';
import { leaks, memory } from './endurance.ts';
import { explainAccuracy, explainSpeed } from './explain.ts';
import { failover } from './failover.ts';
import { field } from './field.ts';
import { movement } from './movement.ts';
import { queue } from './queue.ts';
import { radio } from './radio.ts';
import { firmware, inline, line, scale, sweep } from './speed.ts';

const PARTS: Record<string, [title: string, measure: () => Promise<void>]> = {
  line: ['paper-line as 25 processes in virtual time; median and range of 7', line],
  inline: ['a day of paper-line inline, on one core; median and range of 3', inline],
  against: ['this build and an older one in turn; median and range', () => against(older!)],
  firmware: ['the same with RDC-RMTS in C, in turn with the built-in one; needs clang', firmware],
  sweep: ['a sweep of 20 runs of 6 hours', sweep],
  queue: [
    'two workers of one thread, in turn with two local threads; median and range of 3; needs redis-server',
    queue,
  ],
  field: ['6 minutes of a field of 300 processes in virtual time', () => field(300)],
  thousand: ['the same with 1,000 processes; needs 20 GB of free memory', () => field(1000)],
  'thousand-real': ['the same at speed 1', () => field(1000, '--speed', '1')],
  scale: ['inline fields of equal density', scale],
  radio: ['CPU time of the two radio models, in turn; median and range of 3', radio],
  movement: ['an hour of 25 walking nodes, inline, the whole command; median and range of 3', movement],
  loads: ['the share of random broadcasts that reach a sink', loads],
  curve: ['delivery against RSSI', curve],
  failover: ['the root is killed, for 50 seeds and kill times; median and range', failover],
  explain: ['explain on an hour of 25 nodes; median and range of 5', explainSpeed],
  causes: ['explain on planted causes and healthy runs, 20 seeds each', explainAccuracy],
  memory: ['long runs of paper-line inline', memory],
  leaks: ['an hour of random faults on grid, in real time at speed 20', () => leaks(20)],
  soak: ['an hour of random faults on grid, in real time at speed 1', () => leaks(1)],
};

/** These take long, or much memory. */
const ON_REQUEST = ['soak', 'thousand', 'thousand-real'];

const words = process.argv.slice(2);
const [flag, older] = words.includes('--older') ? words.splice(words.indexOf('--older'), 2) : [];
const usual = Object.keys(PARTS).filter((part) => !ON_REQUEST.includes(part) && (part !== 'against' || flag));
const asked = words.length > 0 ? words : usual;
if ((flag || asked.includes('against')) && !(older && existsSync(join(older, 'dist/cli.js'))))
  refuse('the part "against" needs --older FOLDER, a built floodlab with its dist/cli.js');
const unknown = asked.find((name) => !Object.hasOwn(PARTS, name));
if (unknown !== undefined) refuse(`there is no part "${unknown}". Choose from ${Object.keys(PARTS).join(', ')}`);
if (process.platform !== 'linux') refuse('the benchmark reads /proc, so it needs Linux');

// Loading certificates would double a bare process's start-up, and flatter every ratio to it.
delete process.env.NODE_EXTRA_CA_CERTS;

const hardware = `${availableParallelism()} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(`${hardware}, Linux ${release()}, Node ${process.version}`);
for (const name of asked) {
  const [title, measure] = PARTS[name]!;
  console.log(`\n${name}: ${title}`);
  await measure();
}

function refuse(reason: string): never {
  console.error(`error: ${reason}`);
  process.exit(2);
}
