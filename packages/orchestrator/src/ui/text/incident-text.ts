import { counted, printable } from '../../base/words.ts';
import type { Incident } from '../../results/explanation.ts';
import { clockTime, figure, timeSpan } from '../../base/format.ts';

export function incidentText(incident: Incident): string {
  const name = printable(incident.node);
  if ('triggerErrorNs' in incident) {
    const { triggerErrorNs } = incident;
    const how = `${timeSpan(Math.abs(triggerErrorNs))} ${triggerErrorNs < 0 ? 'early' : 'late'}`;
    return `Node ${name} stamped the trigger ${how}. That is an error of the measurement, and not of its clock.`;
  }
  switch (incident.cause) {
    case 'late-stamp': {
      const { frames, late, mostNs, sender } = incident;
      const which = frames === 1 ? 'a frame' : `${late} of ${frames} frames`;
      const doubt = late < frames ? ' Protocols often filter such a burst, so this is only the best fit.' : '';
      return `Node ${name} stamped ${which} from node ${printable(sender)} late, by ${late > 1 ? 'up to ' : ''}${timeSpan(mostNs)}.${doubt}`;
    }
    case 'missed-rounds': {
      const sender = printable(incident.sender);
      const reason = {
        lost: `the frames from ${sender} were lost or collided`,
        cut: `it was cut off from ${sender}`,
        paused: 'it was paused',
        'sender-down': `its parent ${sender} was down`,
        silent: `its parent ${sender} passed none on`,
      }[incident.reason];
      return `Node ${name} began to miss ${counted(incident.rounds, 'round')}: ${reason}.`;
    }
    case 'delay-change': {
      const { from, to, beforeNs, afterNs, links } = incident;
      const others = links > 1 ? ` The same event changed ${counted(links - 1, 'other link')}.` : '';
      return `The delay from ${printable(from)} to ${printable(to)} went from ${timeSpan(beforeNs)} to ${timeSpan(afterNs)}.${others}`;
    }
    case 'asymmetry': {
      const { downNs, upNs } = incident;
      const parent = printable(incident.parent);
      const back = upNs === null ? 'there is no link back' : `${timeSpan(upNs)} back`;
      return `Frames take ${timeSpan(downNs)} from ${parent} to ${name}, and ${back}. No protocol can measure the delay of one direction alone.`;
    }
    case 'jitter': {
      const { from, to, jitterNs, links, atNs } = incident;
      const others = links > 1 ? ` Jitter on ${counted(links - 1, 'other link')} of the path added to it.` : '';
      return `The delay from ${printable(from)} to ${printable(to)} ${atNs > 0 ? 'began to vary' : 'varies'} with a jitter of ${timeSpan(jitterNs)}.${others}`;
    }
    case 'reference-step':
      if (incident.isFirstLock)
        return `Node ${name} took the external clock's time, for the first time since power-on.`;
      return `The external clock of node ${name} jumped ${incident.byNs < 0 ? 'back' : 'ahead'} by ${timeSpan(Math.abs(incident.byNs))}.`;
    case 'temperature': {
      const { celsius, overNs, ppm } = incident;
      const change = overNs > 0 ? `began a ramp of ${timeSpan(overNs)} to` : 'went to';
      const effect = `${ppm < 0 ? 'slowed' : 'sped up'} its crystal by ${figure(Math.abs(ppm), 'ppm')}`;
      return `Node ${name} ${change} ${figure(celsius, '°C')}, which ${effect}.`;
    }
    case 'root-change':
      if (incident.apartNs !== undefined) {
        const apart = timeSpan(Math.abs(incident.apartNs));
        return `Root ${name} had taken over from root ${printable(incident.oldRoot)}. The two had never shared a time, and were ${apart} apart.`;
      }
      return incident.oldRoot === incident.node
        ? `Root ${name} was down, and no node had yet taken over.`
        : `Node ${name} had taken over as root from ${printable(incident.oldRoot)}.`;
    case 'restart': {
      const { downSinceNs } = incident;
      const gap = downSinceNs === undefined ? '' : ` It had passed on no round since ${clockTime(downSinceNs / 1e9)}.`;
      return `Node ${name} restarted, and lost its time and its estimates.${gap}`;
    }
  }
}
