import { describe, expect, test } from 'vitest';
import { updateWorld } from '../../events/events.ts';
import { World } from '../../network/world.ts';
import { makePlan } from '../../scenario/plan/plan.ts';
import { normalise } from '../../scenario/schema/schema.ts';
import { LinkWatch } from './link-watch.ts';
import { OutsideFaults } from './outside-faults.ts';

const { network } = await makePlan(normalise({ topology: { line: 4 } }, '.'));
const nameOf = (index) => `${network.links[index].from}>${network.links[index].to}`;
const indexesOf = (...names) => new Set([...network.links.keys()].filter((index) => names.includes(nameOf(index))));
const NODES = [0, 1, 2, 3];

describe('the watch', () => {
  /** At speed 1, beacon n is sent at n tenths of a second. Gives the changes as "beacon links". */
  function changesWith(isLost, isRunning = (_node, _beacon) => true) {
    const changes: string[] = [];
    const watch = new LinkWatch(network, ({ atNs, indexes }) =>
      changes.push(`${atNs / 1e8} ${[...indexes].map(nameOf).sort().join()}`),
    );
    const sinceNs = NODES.map(() => 0);
    for (let beacon = 1; beacon <= 200; beacon++) {
      const atNs = beacon * 1e8;
      const running = NODES.filter((node) => isRunning(node, beacon));
      for (const node of NODES) if (!running.includes(node)) sinceNs[node] = atNs;
      for (const to of running) {
        const senders = running.filter((from) => Math.abs(from - to) === 1 && !isLost(`${from}>${to}`, beacon));
        const arrivals = senders.map((sender) => ({ sender, firstNs: atNs, lastNs: atNs }));
        watch.add(to, { atNs, listeningSinceNs: sinceNs[to], beaconsSentNs: [atNs], arrivals });
      }
      const before = [changes.length, watch.decidedNs];
      watch.advance(atNs, 1, new Set(running), new Set());
      // No fault may be dated to a time that the stream has been let past.
      for (const change of changes.slice(before[0]))
        expect(Number.parseFloat(change) * 1e8).toBeGreaterThanOrEqual(before[1]);
    }
    expect(watch.decidedNs).toBeGreaterThan(190e8);
    return changes;
  }

  test('dates a fault from the first datagram that is missing, and takes links that fail together as one', () => {
    const isLost = (link, beacon) =>
      (link === '1>2' && beacon >= 50 && beacon < 100) || (link === '2>1' && beacon >= 53 && beacon < 104);
    expect(changesWith(isLost)).toEqual(['50 1>2,2>1', '100 ']);
  });

  test.for([
    [14, []],
    [15, ['50 1>2', '65 ']],
  ])('takes %i missing in a row for %j', ([count, changes]) => {
    expect(changesWith((link, beacon) => link === '1>2' && beacon >= 50 && beacon < 50 + count)).toEqual(changes);
  });

  test('leaves a loss of two in three as drops', () => {
    expect(changesWith((_, beacon) => beacon % 3 > 0)).toEqual([]);
  });

  test('blames no link for a node that stands still, or dies with a few beacons missing', () => {
    expect(
      changesWith(
        () => false,
        (node, beacon) => node !== 1 || beacon < 50 || beacon > 120,
      ),
    ).toEqual([]);
    expect(
      changesWith(
        (link, beacon) => link === '1>2' && beacon > 45,
        (node, beacon) => node !== 1 || beacon < 50,
      ),
    ).toEqual([]);
  });
});

describe('the record', () => {
  function stream() {
    const world = new World(network);
    for (const node of NODES) world.boot(node);
    let recorded: string[] = [];
    const outside = new OutsideFaults(world, (fault, atNs) => {
      updateWorld(world, { type: 'fault', fault, atNs, origin: 'outside' });
      recorded.push([fault.kind, fault.nodes ?? [], Object.values(fault.change ?? {})].flat().join(' '));
    });
    const take = (act) => {
      recorded = [];
      act();
      return recorded;
    };
    return {
      dead: (...names) =>
        take(() => {
          outside.add({ atNs: 0, indexes: indexesOf(...names) });
          outside.before(0);
        }),
      script: (fault) =>
        take(() => {
          const event = { type: 'fault', fault, atNs: 0, origin: 'scenario' };
          updateWorld(world, event);
          outside.after(event);
        }),
    };
  }

  test('has a cut in both directions as a partition, and one direction as a link', () => {
    const { dead } = stream();
    expect(dead('1>2', '2>1')).toEqual(['partition 2 3']);
    expect(dead('1>2')).toEqual(['heal', 'links 1 2 100%']);
    expect(dead()).toEqual(['links 1 2 0%']);
  });

  test('keeps a scripted partition through a real heal, and a real one through a scripted heal', () => {
    const { dead, script } = stream();
    expect(script({ kind: 'partition', nodes: [3] })).toEqual([]);
    expect(dead('0>1', '1>0')).toEqual(['partition 0']);
    expect(dead()).toEqual(['heal', 'partition 3']);
    dead('0>1', '1>0');
    expect(script({ kind: 'heal' })).toEqual(['partition 0']);
  });
});
