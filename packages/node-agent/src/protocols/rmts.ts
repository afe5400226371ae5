import { leastReferred } from '../sync/estimators/estimators.ts';
import type { Servo } from '../sync/clock/servo.ts';
import { NeighbourTable } from '../sync/packet/neighbours.ts';
import { Pages } from '../sync/estimators/pages.ts';
import { defineProtocol } from './definition.ts';

/** RMTS: the bursts and the skew of RDC-RMTS, but with a prior for the delay in place of the uplink. */
export const rmts = defineProtocol({
  flooding: 'rapid',
  parameters: {},
  create({ settings }, toolkit) {
    const { clock } = toolkit;
    const { period, window, burst, priorDelay } = settings;
    const neighbours = new NeighbourTable(period, () => new Pages(period, window, burst), window);
    const servo: Servo = {
      overhear(heard) {
        neighbours.note(heard).add(heard);
      },
      correct({ sender }) {
        const pages = neighbours.get(sender);
        if (!pages?.newest) return;
        const skew = pages.skew();
        const packet = pages.last;
        // The paper's θ3.
        const offset = leastReferred(pages.newest, skew ?? 0) - priorDelay;
        clock.anchor(packet.hardware + offset, packet.logical);
        if (skew !== undefined && packet.synced) clock.setSkew(clock.compose(-skew, packet.skew));
      },
    };
    return toolkit.rapidFlooding(servo, burst);
  },
});
