import type { Firmware, Protocol } from './firmware.ts';
import { mean } from './parts/estimators.ts';
import { NeighbourTable } from './parts/neighbours.ts';
import { Regression } from './parts/regression.ts';
import type { Parts } from './parts/start.ts';

interface Neighbour {
  timer: Regression;
  /** Its logical clock's skew against this node's timer. */
  skew?: number;
}

/** FCSA: slow flooding carries the time, while all nodes agree on a rate by averaging with their neighbours. */
export function fcsa({ settings, address }: Firmware, parts: Parts): Protocol {
  const { clock } = parts;
  const neighbours = new NeighbourTable<Neighbour>(settings.period, () => ({ timer: new Regression() }));
  const isReference = settings.externalClock && address === settings.root;
  return parts.slowFlooding({
    overhear(heard) {
      const { packet, sfd } = heard;
      const sender = neighbours.note(heard);
      const slope = sender.timer.update(sfd, packet.hardware);
      if (slope !== undefined) sender.skew = clock.compose(slope, packet.skew);
      const skews = neighbours.active(sfd).flatMap(({ skew }) => skew ?? []);
      if (skews.length === 0 || isReference) return;
      // The new rate must not change the time that has passed since the last anchor.
      clock.anchor(sfd, clock.at(sfd));
      clock.setSkew(mean([clock.skew, ...skews]));
    },
    correct({ packet, sfd }) {
      clock.anchor(sfd, packet.logical + settings.priorDelay);
    },
  });
}
