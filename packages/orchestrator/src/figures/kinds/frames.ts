import type { Basics, Figure } from './figure.ts';
import type { RunFacts } from '../../events/events.ts';
import { figure } from '../../base/format.ts';
import { parseDuration } from '../../base/units.ts';
import { rounded } from '../../base/numbers.ts';
import * as z from 'zod';

type Values = Pick<RunFacts, 'frames'>;

const count = z.int().nonnegative();

/** The nodes count their own frames. */
export const frames: Figure<Values> = {
  schema: { frames: z.object({ sent: count, received: count, lost: count, collided: count, channelBusy: count }) },
  meter: () => ({ values: (facts) => ({ frames: facts.frames }) }),
  measures: [
    {
      column: 'broadcasts_per_node_hour',
      heading: 'Traffic',
      short: 'sent/node/h',
      unit: 'sent/node/h',
      of: broadcastsPerNodeHour,
      shown: ['mean'],
      plot: { title: 'Frames (per node and hour)', note: 'Frames that each node sends.' },
    },
  ],
  rows({ frames: fates }) {
    const [sent, busy, received, lost, collided] = [
      fates.sent,
      fates.channelBusy,
      fates.received,
      fates.lost,
      fates.collided,
    ].map((each) => figure(each));
    return [['frames', `${sent} sent, ${busy} given up; ${received} received, ${lost} lost, ${collided} collided`]];
  },
};

function broadcastsPerNodeHour({
  complete,
  scenario,
  measuredS,
  frames: { sent },
  nodes,
}: Values & Basics): number | null {
  const lastedNs = complete ? parseDuration(scenario.duration) : measuredS * 1e9;
  return lastedNs > 0 ? rounded((sent * 3600e9) / (nodes * lastedNs)) : null;
}
