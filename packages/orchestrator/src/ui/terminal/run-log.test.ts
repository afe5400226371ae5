import { expect, test } from 'vitest';
import type { RunEvent } from '../../events/events.ts';
import { RunLog } from './run-log.ts';

const SECOND_NS = 1e9;
const NAMES = ['a', 'b'];

/** Of a run of 1,000 s, on a wall clock that the test sets. */
function logged(): { lines: string[]; next: (event: RunEvent, wallMs?: number) => void } {
  const lines: string[] = [];
  let nowMs = 0;
  const log = new RunLog(
    NAMES,
    1000 * SECOND_NS,
    (line) => lines.push(line),
    () => nowMs,
  );
  const next = (event: RunEvent, wallMs = 0): void => {
    nowMs = wallMs;
    log.observe(event);
  };
  return { lines, next };
}

function sample(atS: number, globalErrorNs: number | null = 2500): RunEvent {
  const unknown = { localErrorNs: null, delayEstimateNs: null, delayTrueNs: null };
  return { type: 'sample', atNs: atS * SECOND_NS, globalErrorNs, live: 2, synced: 1, roots: [0], ...unknown };
}

function follows(atS: number, node: number, root: number): RunEvent {
  return { type: 'root', atNs: atS * SECOND_NS, node, root };
}

function kill(atS: number, node: number): RunEvent {
  return { type: 'fault', atNs: atS * SECOND_NS, fault: { kind: 'kill', nodes: [node] }, origin: 'scenario' };
}

test('tells faults and who leads, but not who follows', () => {
  const { lines, next } = logged();
  for (const event of [follows(1, 0, 0), follows(2, 1, 0), kill(60, 0), follows(95, 1, 1)]) next(event);
  expect(lines).toEqual(['0:00:01  a leads', '0:01:00  kill a', '0:01:35  b leads']);
});

test('a fast run gets a line for each tenth', () => {
  const { lines, next } = logged();
  for (let atS = 1; atS <= 1000; atS++) next(sample(atS), atS);
  expect(lines).toHaveLength(10);
  expect(lines[0]).toBe('0:01:40  10% done, 1 of 2 live nodes synced, error 2.5 µs');
});

test('a slow run gets a line each minute', () => {
  const { lines, next } = logged();
  for (let atS = 0; atS < 30; atS++) next(sample(atS, null), atS * 5000);
  expect(lines).toEqual(['0:00:12  1% done, 1 of 2 live nodes synced', '0:00:24  2% done, 1 of 2 live nodes synced']);
});

test('a burst of elections is cut short, and hides neither a fault nor a later election', () => {
  const { lines, next } = logged();
  for (let atS = 0; atS < 500; atS++) next(follows(atS, 0, atS % 2), atS);
  next(kill(500, 0), 500);
  next(follows(600, 1, 1), 10_000);
  expect(lines.slice(19)).toEqual([
    '0:00:19  a steps down',
    '0:00:20  more changes of root than this log shows: see events.jsonl',
    '0:08:20  kill a',
    '0:10:00  b leads',
  ]);
});
