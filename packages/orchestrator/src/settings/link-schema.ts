// The keys that name nodes and links, and that say how good a link is.
import * as is from '../base/fields.ts';
import type { LinkChange, Nodes } from './settings.ts';
import { MAX_DELAY_NS } from '../base/limits.ts';
import { formatDuration } from '../base/units.ts';
import * as z from 'zod';

const delay = is.duration('0s', formatDuration(MAX_DELAY_NS));

export const attenuation = is.decibels(300);

export const spikeFields = { probability: is.probability, max: delay };

export const linkFields = {
  delay,
  jitter: is.duration('0s', '100ms'),
  distribution: is.choice(['normal', 'uniform', 'exponential']),
  loss: is.probability,
  outage: is.duration(),
  attenuation,
};

export const nodePair = is
  .list(is.text, '[a, b]')
  .refine((names) => names.length === 2, 'needs two nodes, such as [a, b]');

export const linkEnds = {
  from: is.text.optional(),
  to: is.text.optional(),
  between: nodePair.optional(),
};

export const linkChangeSchema: z.ZodType<LinkChange> = is
  .section({
    ...linkEnds,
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

export const nodesSchema: z.ZodType<Nodes> = z
  .preprocess((value) => (Array.isArray(value) ? value : [value]), nodeList)
  .transform((names) => (names.length === 1 ? names[0]! : names));
