import type { Firmware, Protocol } from './firmware.ts';
import { referred } from './parts/estimators.ts';
import type { Method } from './parts/method.ts';
import { NeighbourTable } from './parts/neighbours.ts';
import { Pages } from './parts/pages.ts';
import type { Parts } from './parts/start.ts';

/** RMTS: the bursts and the skew of RDC-RMTS, but with a prior for the delay in place of the uplink. */
export function rmts({ settings }: Firmware, parts: Parts): Protocol {
  const { clock } = parts;
  const { period, window, burst, priorDelay } = settings;
  const neighbours = new NeighbourTable(period, () => new Pages(period, window), window);
  const method: Method = {
    overhear(heard) {
      neighbours.note(heard).add(heard);
    },
    correct({ sender }) {
      const pages = neighbours.get(sender);
      if (!pages?.newest) return;
      const skew = pages.skew();
      const { packet } = pages.newest.last;
      // The paper's θ3.
      const offset = Math.min(...referred(pages.newest, skew ?? 0)) - priorDelay;
      clock.anchor(packet.hardware + offset, packet.logical);
      if (skew !== undefined && packet.synced) clock.setSkew(clock.compose(-skew, packet.skew));
    },
  };
  return parts.rapidFlooding(method, burst);
}
