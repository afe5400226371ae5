import * as is from '../../base/fields.ts';
import { type Action, FAULTS, formOf } from '../../faults/faults.ts';
import type { ScenarioEvent } from './scenario.ts';
import { linkEnds } from '../../settings/link-schema.ts';
import * as z from 'zod';

const EVENT_KINDS = Object.entries(FAULTS).flatMap(([verb, { event }]) => (event ? { verb, ...event } : []));
const VERBS = EVENT_KINDS.map(({ verb }) => verb);
const fields = Object.fromEntries(
  EVENT_KINDS.flatMap((kind) => Object.entries(kind.fields)).map(([key, schema]) => [
    key,
    (schema as z.ZodType).optional(),
  ]),
);

/** An event without its time, as the live page sends one. */
export const actionSchema = z.preprocess(foldEnds, is.section(fields).superRefine(checkKeys)) as z.ZodType<Action>;

export const eventSchema = z.preprocess(
  foldEnds,
  is.section({ at: is.duration(), ...fields }).superRefine(checkKeys),
) as z.ZodType<ScenarioEvent>;

function checkKeys(action: Record<string, unknown>, context: z.RefinementCtx): void {
  const kinds = EVENT_KINDS.filter(({ verb }) => action[verb] !== undefined);
  if (kinds.length === 0) context.addIssue(`needs one of ${VERBS.join(', ')}`);
  if (kinds.length > 1)
    context.addIssue(`has ${kinds.map(({ verb }) => verb).join(' and ')}. Give each an event of its own`);
  for (const key of Object.keys(fields)) {
    if (action[key] === undefined || kinds.some((kind) => key in kind.fields)) continue;
    const owners = EVENT_KINDS.filter((kind) => key in kind.fields).map(({ verb }) => verb);
    context.addIssue(`"${key}" goes only with "${owners.join('" or "')}"`);
  }
  const mistake = kinds.length === 1 && formOf(action).mistake?.(action);
  if (mistake) context.addIssue(mistake);
}

/** `from`, `to` and `between` may stand beside `links` as well as inside it. */
function foldEnds(event: unknown): unknown {
  const { links } = Object(event);
  if (typeof links !== 'object' || links === null || Array.isArray(links)) return event;
  const entries = Object.entries(event as object);
  const moves = ([key]: [string, unknown]): boolean => Object.hasOwn(linkEnds, key) && !(key in links);
  return {
    ...Object.fromEntries(entries.filter((entry) => !moves(entry))),
    links: { ...Object.fromEntries(entries.filter(moves)), ...links },
  };
}
