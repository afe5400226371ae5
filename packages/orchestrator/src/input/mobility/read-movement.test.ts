import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { scratch } from '../../../../../test/support/cli.ts';
import { holdsMovement } from './detect.ts';
import { readMovement, readMovementFile } from './read-movement.ts';

/** By node: each waypoint as "seconds x y z". */
const written = ({ tracks }) =>
  Object.fromEntries(
    [...tracks].map(([node, { atNs, xyz }]) => [
      node,
      atNs.map((ns, at) => [ns / 1e9, ...xyz.slice(3 * at, 3 * at + 3)].join(' ')).join(', '),
    ]),
  );
const read = (text, name = 'walk.txt') => written(readMovement(name, text));
const START = '$node_(0) set X_ 0\n$node_(0) set Y_ 0\n';
const at = (seconds, command) => `$ns_ at ${seconds} "$node_(0) ${command}"\n`;
const TWELVE = '0 0 0 1 2 3 4 5 6 7 8 9\n';

test('BonnMotion has a node on each line, and is gzipped', async () => {
  const path = join(scratch(), 'a.movements.gz');
  writeFileSync(path, gzipSync('0.0 1.5 2.0 60.0 1.0E-4 4.0\n0.0 7.0 8.0\n'));
  const movement = await readMovementFile(path);
  expect(written(movement)).toEqual({ 0: '0 1.5 2 0, 60 0.0001 4 0', 1: '0 7 8 0' });
  expect(movement).toMatchObject({ format: 'BonnMotion', waypoints: 3, firstNs: 0, lastNs: 60e9 });
});

test('a comment says how many dimensions BonnMotion has', () => {
  expect(read(`#3D\n${TWELVE}`)[0]).toBe('0 0 0 1, 2 3 4 5, 6 7 8 9');
  expect(read(`#2D\n${TWELVE}`)[0]).toBe('0 0 0 0, 1 2 3 0, 4 5 6 0, 7 8 9 0');
});

// From (0, 0) to (30, 40) is 50 m, which takes 10 s at 5 m/s. After 5 s the node is at (15, 20).
const WALK = at(2, 'setdest 30 40 5');
test.for([
  ['a walk', WALK, '2 0 0 0, 12 30 40 0'],
  ['a walk that another interrupts', WALK + at(7, 'setdest 15 0 2'), '2 0 0 0, 7 15 20 0, 17 15 0 0'],
  ['the same, out of order', at(7, 'setdest 15 0 2') + WALK, '2 0 0 0, 7 15 20 0, 17 15 0 0'],
  ['a stop', WALK + at(7, 'setdest 99 99 0'), '2 0 0 0, 7 15 20 0'],
  ['a jump', at(4, 'set X_ 8') + at(4, 'set Y_ 9'), '4 0 0 0, 4 8 9 0'],
  [
    'a jump and a new walk',
    WALK + at(7, 'set X_ 0') + at(7, 'setdest 0 0 4'),
    '2 0 0 0, 7 15 20 0, 7 0 20 0, 12 0 0 0',
  ],
  ['a climb', `$node_(0) set Z_ 0\n${at(0, 'setdest 2 3 6 1')}`, '7 2 3 6'],
  ['hop counts', `$god_ set-dist 0 1 2\n$ns_ at 3 "$god_ set-dist 0 1 1"\n${WALK}`, '2 0 0 0, 12 30 40 0'],
  ['other Tcl spellings', '$ns at 2 {$node(0) setdest 30 40 5} ;# east\n', '2 0 0 0, 12 30 40 0'],
])('ns-2: %s', ([, text, rest]) => {
  expect(read(START + text)).toEqual({ 0: `0 0 0 0, ${rest}` });
});

test('ns-2 keeps the height on a walk, and may place a node last', () => {
  expect(read(`${WALK}${START}$node_(0) set Z_ 3`)[0]).toBe('0 0 0 3, 2 0 0 3, 12 30 40 3');
});

test.for([
  ['plain', 'time,node,x,y\n0,a,1.5,2\n90,a,30,40\n'],
  ['from a spreadsheet', 'Walk\n\nNode;Zeit [min];X (cm);Y\na;0;150,0;200\na;1,5;3000;4000\n'],
  ['with dates, newest first', 'id,timestamp,x,y,speed\na,2024-03-01 12:01:30,30,40,1\na,2024-03-01 12:00:00,1.5,2,1'],
  ['with a row of units and thousands', 'time;node;x;y\nmin;;mm;mm\n0;a;1.500,0;2 000,0\n1,5;a;30000;40000\n'],
  ['with thousands between commas', 'time,node,x (mm),y\n0,a,"1,500.0","2,000.0"\n90,a,30000,40000\n'],
  ['under a commented header', '# time node x y\n0 a 1.5 2\n90 a 30 40\n'],
])('a table %s', ([, text]) => {
  expect(read(text)).toEqual({ a: '0 1.5 2 0, 90 30 40 0' });
});

test('a table jumps where two rows have one time, and a header tells it from Cooja', () => {
  expect(read('time,node,x,y,z\n5,a,0,0,1\n5,a,9,9,2\n')).toEqual({ a: '5 0 0 1, 5 9 9 2' });
  expect(read('# time node x y\n0 1 0 0\n10 1 5 5\n', 'a.dat')).toEqual({ 1: '0 0 0 0, 10 5 5 0' });
  expect(read('#node time(s) x y\n0 1 0 0\n10 1 5 5\n')).toEqual({ 0: '1 0 0 0', 10: '1 5 5 0' });
});

test.for([
  [TWELVE, /could be "time x y" or "time x y z". Start the file with a line #2D or #3D/],
  ['0 1 2 3 9 4 5 6\n', /start the file with a line #3D/],
  ['0 1 2 9 4 5\n0 1 2 9 4\n', /:2: the line has 5 numbers/],
  ['0 1 2 9 4 5 8 1 1\n', /:1: waypoint 3 is at 8 s/],
  ['0 1,5 2 9 4 5\n', /"1,5" is not a number. Write decimals with a point/],
  ['0 0 0\n1 10 0\n', /does not say what its numbers are/],
  ['0 1 0 0\n10 1 5 5\n', /could be Cooja's "index time x y", or "time node x y"/],
  ['0 0.0 0 0\n0 5.0 1 1\n1 0.0 2 2\n', /:3: 0 s is before the row above/],
  [WALK, /:1: node 0 has no place to start from/],
  [START + WALK + at(7, 'set X_ 0'), /:4: node 0 is put somewhere else during a walk/],
  [START + at(1, 'setdest 1 2 3 0'), /:3: this setdest could be/],
  [START + at(1, 'setdest 1 2 -3'), /the speed -3 is negative/],
  [`${START}$ns_ at 2 "$node_(0) setdest 30 40 1`, /:3: .* is not a whole statement/],
  [`${START}$node_(0) set X_ 1`, /:3: an earlier line gives this node another X_/],
  ['0,1,0,0\n', /a header such as time,node,x,y/],
  ['time,x,y\n0,1,1\n', /Add one called node/],
  ['time,node,lat,lon\n0,a,48.1,11.5\n', /in degrees/],
  ['time,node,x,y\n0,a,1\n', /:2: the row has nothing under "y"/],
  ['time;node;x;y\n0;a;1.250;2,5\n', /could have decimals or thousands/],
  ['time,node,x,y\n0,a,1,1\n9,a,2,2\n5,a,3,3\n', /:4: "5" is out of order/],
  ['run,time,node,x,y\n1,0,a,1,1\n2,0,a,2,2\n', /If "run" tells series apart/],
] as const)('%j is refused', ([text, message]) => {
  expect(() => read(text)).toThrow(message);
});

test.for([
  ['BonnMotion', '', '0 0 0 '],
  ['Cooja', '', '0 0.0 0 0\n'],
  ['ns-2', START, at(0, 'setdest 1 1 1')],
  ['a table', 'time,node,x,y\n', '0,a,0,0\n'],
])('%s has a limit', ([, head, waypoint]) => {
  expect(() => read(head + waypoint.repeat(1_000_001))).toThrow('over the limit of 1,000,000 waypoints');
});

test.for([
  ['0 1 0.1 3\n0 2 0.1 3\n', false],
  ['0 0.0 5 1\n1 7.5 5 1\n', false],
  ['0 1 2 3 4 5\n', false],
  ['node,x,y,date\na,0,0,2024-03-01\nb,5,0,2024-03-02\n', false],
  ['0 0.0 5 1\n0 7.5 6 1\n', true],
  ['0.0 1 2 9 4 5\n', true],
  ['time,node,x,y\n0,a,0,0\n9,a,5,0\n', true],
  [START, true],
] as const)('as a topology, %j is movement: %s', ([text, holds]) => {
  expect(holdsMovement('site.txt', text)).toBe(holds);
});
