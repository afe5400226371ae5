import { mean } from '../sync/estimators/estimators.ts';
import { NeighbourTable } from '../sync/packet/neighbours.ts';
import { Regression } from '../sync/estimators/regression.ts';
import { defineProtocol, SYNCED_AFTER } from './definition.ts';

interface Neighbour {
  timer: Regression;
  samples: number;
  /** Its logical clock's skew against this node's timer. */
  skew?: number;
}

/** FCSA: slow flooding carries the time, while all nodes agree on a rate by averaging with their neighbours. */
export const fcsa = defineProtocol({
  flooding: 'slow',
  parameters: { syncedAfter: SYNCED_AFTER },
  create({ settings, address }, toolkit, { syncedAfter }) {
    const { clock } = toolkit;
    const neighbours = new NeighbourTable<Neighbour>(settings.period, () => ({ timer: new Regression(), samples: 0 }));
    const isReference = settings.externalClock && address === settings.root;
    return toolkit.slowFlooding({
      overhear(heard) {
        const { packet, sfd } = heard;
        const sender = neighbours.note(heard);
        sender.samples++;
        const slope = sender.timer.update(sfd, packet.hardware);
        if (slope !== undefined) sender.skew = clock.compose(slope, packet.skew);
        const skews = neighbours.active(sfd).flatMap(({ skew }) => skew ?? []);
        if (skews.length === 0 || isReference) return;
        const synced = clock.hasRate || neighbours.active(sfd).some(({ samples }) => samples >= syncedAfter);
        // The new rate must not change the time that has passed since the last anchor.
        clock.anchor(sfd, clock.at(sfd));
        clock.setSkew(mean([clock.skew, ...skews]));
        clock.hasRate = synced;
      },
      correct({ packet, sfd }) {
        clock.anchor(sfd, packet.logical + settings.priorDelay);
      },
    });
  },
});
