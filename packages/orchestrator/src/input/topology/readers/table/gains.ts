// TOSSIM's gain file: "gain FROM TO dB" for each direction, and "noise NODE dBm DEVIATION" for each node.
import { mean } from 'simple-statistics';
import { InputError } from '../../../../base/errors.ts';
import { quote } from '../../../../base/words.ts';
import { parseNumber } from '../../../../base/units.ts';
import type { ParseState } from '../common/parse-state.ts';
import { attenuationOf } from '../common/values.ts';
import type { Row } from '../../../table/rows.ts';
import type { Table } from '../../../table/table.ts';
import { withDecimals } from '../../../../base/format.ts';

/** TOSSIM's default sensitivity. */
const LEAST_SNR_DB = 4;
/** The noise floor in the sample configuration of TOSSIM's LinkLayerModel. */
const USUAL_NOISE_DBM = -105;
const KEYWORD = /^(?:gain|noise)$/i;

export function listsGains(sample: Row[]): boolean {
  return 2 * sample.filter(({ cells }) => cells.length === 4 && KEYWORD.test(cells[0]!)).length >= sample.length;
}

/**
 * The file lists every pair of nodes, however far apart, so only a gain that clears the noise is a link.
 * The physical model takes them all, and decides for itself.
 */
export function readGains(table: Table, state: ParseState): void {
  state.format = 'TOSSIM gains';
  const gains: { from: number; to: number; gainDb: number; line: number | undefined }[] = [];
  const noiseDbm: number[] = [];
  const { physical } = state.options;
  table.eachRow((cells) => {
    const [keyword = '', node = '', second = '', third = ''] = cells;
    if (cells.length !== 4 || !KEYWORD.test(keyword)) {
      throw new InputError(`${quote(cells.join(' '))} is neither "gain FROM TO dB" nor "noise NODE dBm DEVIATION"`);
    }
    const from = nodeOf(node, state);
    const isNoise = keyword.toLowerCase() === 'noise';
    if (isNoise) noiseDbm[from] = parseNumber(second);
    else if (physical) state.edge(from, nodeOf(second, state), { attenuationDb: attenuationOf(third, 'gain') });
    else gains.push({ from, to: nodeOf(second, state), gainDb: parseNumber(third), line: state.line });
  });
  if (physical && noiseDbm.length > 0) {
    const meanDbm = withDecimals(mean(Object.values(noiseDbm)), 1);
    state.notes.push(`The file's noise rows are not used: every node has radio.noise. Their mean is ${meanDbm}dBm.`);
  }
  let weak = 0;
  for (const { from, to, gainDb, line } of gains) {
    state.line = line;
    if (gainDb - (noiseDbm[to] ?? USUAL_NOISE_DBM) >= LEAST_SNR_DB) state.edge(from, to, {});
    else weak++;
  }
  if (weak === 0) return;
  state.notes.push(
    `A link needs a gain ${LEAST_SNR_DB} dB above its receiver's noise, which is ${USUAL_NOISE_DBM} dBm without a ` +
      `noise row. That leaves out ${weak} of the ${gains.length} gains.`,
  );
}

/** TOSSIM numbers its nodes, so "1.0" from a spreadsheet is node 1, and other text is a damaged cell. */
function nodeOf(cell: string, state: ParseState): number {
  const id = /^\d/.test(cell) ? Number(cell) : Number.NaN;
  if (!Number.isSafeInteger(id)) throw new InputError(`${quote(cell)} is not a node number. TOSSIM numbers its nodes`);
  return state.node(String(id));
}
