// ns-2's movement files. They are Tcl, but only the statements that place and move nodes are read, and none is run.
import type { Track } from '@floodlab/node-agent';
import { InputError } from '../../base/errors.ts';
import { quote } from '../../base/words.ts';
import { checkCount, coordinate, eachLine, type MovementBuilder, nanosecondsOf, numberOf } from './movement.ts';
import { cut, extend, jump } from './tracks.ts';

type Order = { line: number | undefined; atNs: number } & (
  | { axis: number; value: number }
  | { to: number[]; speed: number }
);

interface Script {
  line: number | undefined;
  /** By axis, from the statements without a time. */
  start: (number | undefined)[];
  orders: Order[];
}

const AXES = ['X_', 'Y_', 'Z_'];
const TIMED = /^\$ns_?\s+at\s+(\S+)\s+(?:"(.*)"|\{(.*)\}|([^"{\s].*))$/;
const OF_NODE = /^\\?\$node_?\((\d{1,9})\)\s+(\S.*)$/;
/** The hop counts that the setdest tool works out for ns-2's "general operations director". */
const OF_GOD = /^(?:\\?\$god_?\s|set\s+god_?\s)/;
/** Speeds are rounded, so a walk that was meant to have ended may have this long to go. */
const SLACK_NS = 1e6;

export function readNs2(text: string, builder: MovementBuilder): void {
  checkCount(text, /^[^#\n]*?setdest/gm);
  const scripts = new Map<string, Script>();
  eachLine(text, builder, (content) => {
    const statement = content.replace(/;$/, '').trimEnd();
    const [, time, quoted, braced, bare] = TIMED.exec(statement) ?? [];
    const command = (quoted ?? braced ?? bare ?? statement).trim();
    if (OF_GOD.test(command)) return builder.ignore('$god_ line');
    const [, index, rest] = OF_NODE.exec(command) ?? [];
    if (rest === undefined) throw unknown(statement);
    const node = String(Number(index));
    builder.trackOf(node);
    const script = scripts.get(node) ?? { line: builder.line, start: [], orders: [] };
    scripts.set(node, script);
    const atNs = time === undefined ? undefined : nanosecondsOf(numberOf(time));
    if (!addTo(script, atNs, rest.split(/\s+/), builder)) throw unknown(statement);
  });
  for (const [node, script] of scripts) follow(node, script, builder);
}

function unknown(statement: string): InputError {
  return new InputError(
    `${quote(statement)} is not a whole statement of ns-2 movement, such as $node_(0) set X_ 10 or ` +
      '$ns_ at 5 "$node_(0) setdest 30 40 1.5". Mend it, or put # before it',
  );
}

/** False if the words are no statement that is known. */
function addTo(
  script: Script,
  atNs: number | undefined,
  [verb, ...words]: string[],
  builder: MovementBuilder,
): boolean {
  const { line } = builder;
  if (verb === 'setdest' && (words.length === 3 || words.length === 4)) {
    const to = words.map(numberOf);
    const speed = to.pop()!;
    if (speed < 0) throw new InputError(`the speed ${speed} is negative`);
    script.orders.push({ line, atNs: atNs ?? 0, to: to.map(coordinate), speed });
    return true;
  }
  const axis = AXES.indexOf(words[0]!);
  if (verb !== 'set' || axis < 0 || words.length !== 2) return verb === 'random-motion' && words.join() === '0';
  const value = coordinate(numberOf(words[1]!));
  if (atNs !== undefined) script.orders.push({ line, atNs, axis, value });
  else if ((script.start[axis] ??= value) !== value) {
    throw new InputError(
      `an earlier line gives this node another ${AXES[axis]}. Remove one, or give it a time with $ns_ at`,
    );
  }
  return true;
}

/** Plays one node's orders as ns-2's scheduler would: by time, and at one time in the file's order. */
function follow(node: string, script: Script, builder: MovementBuilder): void {
  const orders = script.orders.sort((a, b) => a.atNs - b.atNs);
  const track = builder.trackOf(node);
  builder.line = script.line;
  builder.countWaypoint();
  extend(track, 0, startOf(node, script));
  const hasHeight = script.start[2] !== undefined || orders.some((order) => 'axis' in order && order.axis === 2);
  let [jumpedNs, interrupting]: [number, Order | undefined] = [0, undefined];
  for (const order of orders) {
    if (interrupting && order.atNs > interrupting.atNs) break;
    builder.line = order.line;
    const isWalking = track.atNs.at(-1)! > order.atNs + SLACK_NS;
    cut(track, order.atNs);
    if ('to' in order) {
      if (order.to.length === 3 && !hasHeight) {
        throw new InputError(
          `this setdest could be "x y z speed" or "x y speed status". Add $node_(${node}) set Z_, or remove the last number`,
        );
      }
      builder.countWaypoint();
      walk(track, order.atNs, order.to, order.speed);
      interrupting = undefined;
    } else {
      if (order.atNs > jumpedNs) builder.countWaypoint();
      jump(track, (jumpedNs = order.atNs), track.xyz.slice(-3).with(order.axis, order.value));
      if (isWalking) interrupting = order;
    }
  }
  if (!interrupting) return;
  // ns-2 and ns-3 go on differently from there.
  builder.line = interrupting.line;
  throw new InputError(
    `node ${node} is put somewhere else during a walk, and could stop there or walk on. ` +
      'Follow this with a setdest at the same time. One with a speed of 0 stops it',
  );
}

/** A node that has no place at the start waits where it is first put. */
function startOf(node: string, { start, orders }: Script): number[] {
  const firstWalk = orders.findIndex((order) => 'to' in order);
  const early = firstWalk < 0 ? orders : orders.slice(0, firstWalk);
  return AXES.map((name, axis) => {
    const first = early.find((order) => 'axis' in order && order.axis === axis);
    const value = start[axis] ?? (axis === 2 ? 0 : first && 'value' in first ? first.value : undefined);
    if (value !== undefined) return value;
    throw new InputError(`node ${node} has no place to start from. Add a line such as $node_(${node}) set ${name} 0`);
  });
}

function walk(track: Track, atNs: number, to: number[], speed: number): void {
  const from = track.xyz.slice(-3);
  const goal = from.map((value, axis) => to[axis] ?? value);
  const metres = Math.hypot(...goal.map((value, axis) => value - from[axis]!));
  const takesNs = Math.round((metres / speed) * 1e9);
  if (metres === 0 || !Number.isFinite(takesNs)) return;
  extend(track, atNs, from);
  extend(track, atNs + takesNs, goal);
}
