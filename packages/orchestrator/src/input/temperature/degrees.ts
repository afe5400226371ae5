// Temperatures and their units, as loggers write them.
import { InputError } from '../../base/errors.ts';
import { COLDEST, HOTTEST } from '../../base/limits.ts';
import { quote } from '../../base/words.ts';
import { wordsOf } from '../table/columns.ts';

export type Scale = 'C' | 'F' | 'K';

const SCALE_WORDS: [Scale, RegExp][] = [
  ['C', /^(?:(?:deg(?:rees?)?|grad|temp|o)?c|celsius|celcius|centigrade)$/],
  ['F', /^(?:(?:deg(?:rees?)?|temp|o)?f|fahrenheit)$/],
  ['K', /^(?:(?:deg|temp)?k|kelvins?)$/],
];
const GAP = /^(?:|-+|[–—?]|#?n\/?a|nan|null|none|nil|missing|unavailable|unknown|err(?:or)?)$/i;
/** No temperature reaches 1,000, so a comma is always decimal. */
const NUMBER_AND_UNIT = /^([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?)\s*(\D*)$/i;

/** Undefined unless the text names exactly one scale. */
export function scaleIn(text: string): Scale | undefined {
  const words = wordsOf(text);
  const named = SCALE_WORDS.filter(([, spelling]) => words.some((word) => spelling.test(word)));
  return named.length === 1 ? named[0]![0] : undefined;
}

/** As `scaleIn`, but a lone letter counts only as a unit is written: "Probe F" is a name. */
export function statedScale(heading: string): Scale | undefined {
  const isUnit =
    /[°º℃℉]|[([]\s*[cfk]\s*[)\]]|(?<![a-z])(?:deg(?:rees?)?[ _.]*[cfk]|celsius|fahrenheit|kelvin)(?![a-z])/i;
  return isUnit.test(heading) ? scaleIn(heading) : undefined;
}

/** A reading that carries its unit, such as "21.5 °C". */
export function isInDegrees(cell: string): boolean {
  return /^[+−-]?[\d.,]+\s*(?:[°º]\s*[CF]|[℃℉])$/i.test(cell);
}

export function isGap(cell: string): boolean {
  return GAP.test(cell);
}

/** `stated` is the scale that the header or a column of units gives. `noUnit` words the error if nothing does. */
export function readCelsius(cell: string, stated: Scale | undefined, noUnit: () => string): number {
  const [, digits, unit] = NUMBER_AND_UNIT.exec(cell.replace(/^[−–]/, '-')) ?? [];
  const own = unit ? scaleIn(unit) : undefined;
  if (digits === undefined || (unit && unit !== '°' && !own)) {
    throw new InputError(`${quote(cell)} is not a temperature. Leave the cell empty for a gap`);
  }
  if (own && stated && own !== stated) throw new InputError(`${quote(cell)} is in another unit than its column`);
  const scale = own ?? stated;
  if (!scale) throw new InputError(`${quote(cell)} could be °C or °F: ${noUnit()}`);
  const value = Number(digits.replace(',', '.'));
  const exact = { C: value, F: (value - 32) / 1.8, K: value - 273.15 }[scale];
  const celsius = Math.round(exact * 1e9) / 1e9;
  if (celsius >= COLDEST && celsius <= HOTTEST) return celsius;
  throw new InputError(
    `${quote(cell)} in ${scale === 'K' ? '' : '°'}${scale} is outside the crystal's range of ${COLDEST} to ${HOTTEST} °C. ` +
      'If it marks a missing reading, leave the cell empty',
  );
}
