import { z } from 'zod';
import * as is from '../../base/fields.ts';
import { COLDEST, HOTTEST, MAX_DELAY_NS } from '../../base/limits.ts';
import { attenuation, level } from './radio-schema.ts';
import type { Action, LinkChange, Nodes, ScenarioEvent } from './scenario.ts';
import { formatDuration } from '../../base/units.ts';

const delay = is.duration('0s', formatDuration(MAX_DELAY_NS));

export const spikeFields = { probability: is.probability, max: delay };

export const linkFields = {
  delay,
  jitter: is.duration('0s', '100ms'),
  distribution: is.choice(['normal', 'uniform', 'exponential']),
  loss: is.probability,
  outage: is.duration(),
  attenuation,
};

const pair = is.list(is.text, '[a, b]').refine((names) => names.length === 2, 'needs two nodes, such as [a, b]');

const ends = {
  from: is.text.optional(),
  to: is.text.optional(),
  between: pair.optional(),
};

export const linkChangeSchema: z.ZodType<LinkChange> = is
  .section({
    ...ends,
    ...z.object(linkFields).partial().shape,
    spike: is.section(z.object(spikeFields).partial().shape).optional(),
  })
  .superRefine(({ from, to, between, spike, ...quality }, context) => {
    if (between && (from ?? to) !== undefined) context.addIssue('has "between" and also "from" or "to". Keep one form');
    if (Object.values({ ...quality, ...spike }).every((value) => value === undefined)) {
      context.addIssue('changes nothing. Add delay, jitter, distribution, loss, outage, attenuation or spike');
    }
  });

const nodeList = is.list(is.text, '[a, b]').refine((names) => names.length > 0, 'names no node');

export const nodes: z.ZodType<Nodes> = z
  .preprocess((value) => (Array.isArray(value) ? value : [value]), nodeList)
  .transform((names) => (names.length === 1 ? names[0]! : names));

const celsius = is.number(COLDEST, HOTTEST);
const trace = is.section({ file: is.text });

/** A union would hide the message of the form that was meant. */
const celsiusOrTrace = z.unknown().transform((value, context): Action['temperature'] => {
  const result = (typeof value === 'object' && value !== null && !Array.isArray(value) ? trace : celsius).safeParse(
    value,
  );
  for (const issue of result.error?.issues ?? []) context.addIssue({ ...issue });
  return result.data;
});
is.innerSchemas.add(celsiusOrTrace, { inner: trace });

const actionFields = {
  kill: nodes.optional(),
  restart: nodes.optional(),
  pause: nodes.optional(),
  for: is.duration('1ms').optional(),
  partition: nodes.optional(),
  heal: is.choice(['all']).optional(),
  links: linkChangeSchema.optional(),
  temperature: celsius.optional(),
  stepReference: is.signedDuration('1d').optional(),
  connect: pair.optional(),
  move: is.text.optional(),
  to: is
    .list(is.number(-1e9, 1e9), '[30, 40]')
    .refine(({ length }) => length === 2 || length === 3, 'needs x and y in metres, and perhaps z, such as [30, 40]')
    .optional(),
  noise: level.optional(),
  nodes: nodes.optional(),
  over: is.duration().optional(),
};

const VERBS = [
  'kill',
  'restart',
  'pause',
  'partition',
  'heal',
  'links',
  'temperature',
  'stepReference',
  'connect',
  'move',
  'noise',
] as const;
const GOES_WITH = [
  ['for', 'pause', 'noise'],
  ['nodes', 'temperature', 'noise'],
  ['over', 'temperature', 'move'],
  ['to', 'move'],
] as const;

/** An event without its time, as the live page sends one. It can name no file. */
export const actionSchema: z.ZodType<Action> = z.preprocess(foldEnds, is.section(actionFields).superRefine(checkVerb));

export const eventSchema: z.ZodType<ScenarioEvent> = z.preprocess(
  foldEnds,
  is.section({ at: is.duration(), ...actionFields, temperature: celsiusOrTrace.optional() }).superRefine(checkVerb),
);

function checkVerb(action: Action, context: z.RefinementCtx): void {
  const verbs = VERBS.filter((verb) => action[verb] !== undefined);
  if (verbs.length === 0) context.addIssue(`needs one of ${VERBS.join(', ')}`);
  if (verbs.length > 1) context.addIssue(`has ${verbs.join(' and ')}. Give each an event of its own`);
  for (const [key, ...owners] of GOES_WITH) {
    if (action[key] !== undefined && owners.every((verb) => action[verb] === undefined))
      context.addIssue(`"${key}" goes only with "${owners.join('" or "')}"`);
  }
  if (typeof action.temperature === 'object' && action.over !== undefined)
    context.addIssue('"over" does not go with a file, which has its own times');
  if (action.move !== undefined && action.to === undefined) context.addIssue('a move needs "to", such as to: [30, 40]');
  if (action.pause !== undefined && action.for === undefined) context.addIssue('a pause needs "for", such as for: 2m');
}

/** `from`, `to` and `between` may stand beside `links` as well as inside it. */
function foldEnds(event: unknown): unknown {
  const { links } = Object(event);
  if (typeof links !== 'object' || links === null || Array.isArray(links)) return event;
  const entries = Object.entries(event as object);
  const moves = ([key]: [string, unknown]): boolean => Object.hasOwn(ends, key) && !(key in links);
  return {
    ...Object.fromEntries(entries.filter((entry) => !moves(entry))),
    links: { ...Object.fromEntries(entries.filter(moves)), ...links },
  };
}
