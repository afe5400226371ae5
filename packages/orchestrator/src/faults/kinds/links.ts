import type { FaultKind } from './kind.ts';
import type { LinkChange } from '../../settings/settings.ts';
import { type Quality, qualityOf } from '../../network/network.ts';
import { atKey } from '../../base/errors.ts';
import { linkChangeSchema } from '../../settings/link-schema.ts';
import { listed } from '../../base/words.ts';

export interface Values {
  /** Indexes in `Network.links`. */
  indexes: number[];
  quality: Quality;
  change: LinkChange;
}

export const links: FaultKind<{ links: LinkChange }, Values, { links?: LinkChange }> = {
  event: {
    fields: { links: linkChangeSchema },
    mentions: (keys) => ({ changes: keys.links }),
    resolve: ({ links: change }, { network }) => ({
      indexes: atKey(['links'], () => network.linksNamed(change)),
      quality: qualityOf(change),
      change,
    }),
    write: ({ change }) => ({ links: change }),
  },
  entry: {
    fields: { links: linkChangeSchema },
    of: ({ change }) => ({ links: change }),
    describe({ links: { from, to, between, spike, ...quality } = {} }) {
      const ends = between
        ? [`between ${listed(between)}`]
        : [from && `from ${listed([from])}`, to && `to ${listed([to])}`];
      const settings = Object.entries({ ...quality, spikes: spike?.probability, 'spikes up to': spike?.max });
      const change = settings.flatMap(([key, value]) => (value ? `${key} ${value}` : [])).join(', ');
      return `${['links', ...ends].filter(Boolean).join(' ')}: ${change}`;
    },
  },
  apply({ indexes, quality }, world, atNs) {
    for (const index of indexes) world.links[index] = { ...world.links[index]!, ...quality };
    return [...indexes.map((index) => world.links[index]!.to), ...(world.channel?.refresh(atNs) ?? [])];
  },
  redraws: ({ quality }) => 'attenuationDb' in quality,
};
