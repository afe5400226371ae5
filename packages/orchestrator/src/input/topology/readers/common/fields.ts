// What the name of a column or an attribute says that it holds.

const LOSS = 'loss|losses|lost|per|plr|drop|error|verlust|paketverlust';
const PDR = 'pdr|prr|delivery|reception|success|reliability';
const DELAY = 'delays?|latency|verzogerung|latenz';
const BACK = '(?:back|backward|reverse|rev|ba|btoa)';
const ofNode = (words: string): string => `(?:node|mote)?(?:${words})(?:node|mote)?(?:id|name|addr|address|mac)?`;
const ofLink = (words: string): string =>
  `(?:avg|average|mean|link|packet|pkt|frame|propagation){0,2}(?:${words})(?:rate|ratio|prob|probability|avg|mean)?`;
const forward = (words: string): string => `${ofLink(words)}(?:forward|ab|atob)?`;
const back = (words: string): string => `${ofLink(words)}${BACK}|${BACK}${ofLink(words)}`;
const POSITION = '(?:pos|position|coords?|coordinate|loc|location|axis)?';
const axis = (letter: string): string => `(?:node|mote)?${POSITION}${letter}${POSITION}`;

const SHARE = 'percent|pct';
const TIME = 'ns|us|μs|ms|s|sec|(?:nano|micro|milli)?seconds';
const LENGTH = 'mm|cm|m|km|ft|meters|metres';

/** For each role, its names and its units, in lower case and with only letters and digits. */
const SPELLINGS = {
  from: [`${ofNode('from|source|src|sender|transmitter|tx|start|origin|von|quelle')}|u|(?:node|mote|id)[1a]`, ''],
  to: [
    `${ofNode('to|target|dst|dest|destination|receiver|rx|end|neighbou?r|nach|ziel|empfanger')}|v|(?:node|mote|id)[2b]`,
    '',
  ],
  loss: [forward(LOSS), SHARE],
  pdr: [forward(PDR), SHARE],
  delay: [forward(DELAY), TIME],
  lossBack: [back(LOSS), SHARE],
  pdrBack: [back(PDR), SHARE],
  delayBack: [back(DELAY), TIME],
  directed: ['directed|oneway', ''],
  name: [`${ofNode('node|mote|sensor|device|knoten')}|name|id|label|mac|(?:network)?address|eui64`, ''],
  x: [axis('x'), LENGTH],
  y: [axis('y'), LENGTH],
  z: [axis('z'), LENGTH],
  lat: ['lat|latitude', 'deg'],
  lon: ['lon|lng|long|longitude', 'deg'],
} as const;

export type Role = keyof typeof SPELLINGS;
export const ROLES = Object.keys(SPELLINGS) as Role[];
export const LINK_ROLES: readonly Role[] = ['loss', 'pdr', 'delay', 'lossBack', 'pdrBack', 'delayBack'];
export const POSITION_ROLES: readonly Role[] = ['x', 'y', 'z', 'lat', 'lon'];

export interface Field {
  role: Role;
  /** For values that carry none. Empty if the name gives none. */
  unit: string;
}

interface Pattern {
  role: Role;
  pattern: RegExp;
}

const LONGEST_LABEL = 60;
const patternOf = (role: Role, [names, units]: readonly [string, string]): Pattern => ({
  role,
  pattern: new RegExp(`^(?:${names})(?:(?:in)?(${units}))?$`),
});
const PATTERNS = ROLES.map((role) => patternOf(role, SPELLINGS[role]));
const HEIGHT = patternOf('z', ['z|h|(?:node|mote|antenna)?(?:height|alt|altitude|elev|elevation|hohe)', LENGTH]);
const UNIT_SYMBOLS = new Map(
  Object.entries({
    percent: '%',
    pct: '%',
    μs: 'us',
    sec: 's',
    seconds: 's',
    milliseconds: 'ms',
    microseconds: 'us',
    nanoseconds: 'ns',
    meters: 'm',
    metres: 'm',
  }),
);

/** "Delay (µs)", "delay_us" and "DELAYUS" are one field. Undefined for a name that means nothing here. */
export function fieldOf(label: string): Field | undefined {
  return match(label, PATTERNS);
}

/** The z axis under a name that may also mean something else, such as the height of a box in a drawing. */
export function heightOf(label: string): Field | undefined {
  return match(label, [HEIGHT]);
}

function match(label: string, patterns: Pattern[]): Field | undefined {
  if (label.length > LONGEST_LABEL) return undefined;
  const plain = label.normalize('NFKD').toLowerCase().replace('%', 'pct');
  // "delay_s" is in seconds, but "delays" is a plural.
  const letters = plain.replace(/[^a-z](?:s)\W*$/, (end) => (/μ/.test(end) ? end : 'sec')).replace(/[^\p{L}\d]/gu, '');
  for (const { role, pattern } of patterns) {
    const found = pattern.exec(letters);
    if (found) return { role, unit: UNIT_SYMBOLS.get(found[1] ?? '') ?? found[1] ?? '' };
  }
  return undefined;
}

export function describeField({ role, unit }: Field): string {
  return unit ? `${role} (${unit})` : role;
}
