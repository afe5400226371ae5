// The keys of the physical radio model. Their defaults are filled in afterwards, so that we can tell, and refuse,
// a key that was written for the other model.
import * as is from '../base/fields.ts';
import { KeyError } from '../base/errors.ts';
import { parseDbm } from '../base/units.ts';
import { attenuation, nodesSchema } from './link-schema.ts';
import type { Settings } from './settings.ts';

export const NEEDS_PHYSICAL = 'needs radio.model: physical';
export const RADIO_DEFAULTS = { power: '0dBm', noise: '-97.4dBm', cca: '-81dBm', shadowing: '0dB' };
const FADING_DEFAULTS = { sigma: '0dB', every: '10s' };
export const USUAL_ATTENUATION = '70dB';

export const level = is.dbm(-150, 40);

export const physicalFields = {
  power: level.optional(),
  noise: level.optional(),
  cca: level.optional(),
  pathLoss: is.section({ at1m: attenuation.default('40dB'), exponent: is.number(1, 10).default(3) }).optional(),
  shadowing: is.decibels(30).optional(),
  fading: is
    .section({
      sigma: is.decibels(30).default(FADING_DEFAULTS.sigma),
      every: is.duration('1ms').default(FADING_DEFAULTS.every),
    })
    .optional(),
  overrides: is.list(is.section({ nodes: nodesSchema, power: level }), '[{ nodes: [3], power: -10dBm }]').optional(),
};

/** Fills in the defaults of the physical model, or refuses its keys. */
export function settleRadio({ radio, links, topology }: Settings): void {
  if (radio.model !== 'physical') {
    const stray = Object.keys(physicalFields).find((key) => radio[key as keyof typeof radio] !== undefined);
    if (stray) throw new KeyError(['radio', stray], NEEDS_PHYSICAL);
    if (links.attenuation !== undefined) throw new KeyError(['links', 'attenuation'], NEEDS_PHYSICAL);
  } else {
    for (const key of ['power', 'noise', 'cca', 'shadowing'] as const) radio[key] ??= RADIO_DEFAULTS[key];
    radio.fading ??= { ...FADING_DEFAULTS };
    links.attenuation ??= USUAL_ATTENUATION;
    if (radio.interference === 'everyone') {
      const reason =
        '"everyone" does not go with radio.model: physical, where signal strength decides who disturbs whom';
      throw new KeyError(['radio', 'interference'], reason);
    }
    if (radio.csma !== 'off' && parseDbm(radio.cca!) <= parseDbm(radio.noise!)) {
      const reason = `radio.cca, ${radio.cca}, is not above radio.noise, ${radio.noise}: the channel would never be clear`;
      throw new KeyError(['radio', radio.cca === RADIO_DEFAULTS.cca ? 'noise' : 'cca'], reason);
    }
  }
  if ('random' in topology && topology.random.range === undefined && !radio.pathLoss) {
    throw new KeyError(['topology', 'random', 'range'], 'needs a value, unless radio.pathLoss makes the links');
  }
}
