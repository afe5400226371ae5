// A k7 trace is one line of JSON, then a CSV row for each time that a link was measured on a channel.
import { InputError } from '../../../../base/errors.ts';
import { counted, listed, quote } from '../../../../base/words.ts';
import { readInteger } from '../../../../base/fields.ts';
import { lineAt } from '../../../../base/text.ts';
import type { GraphLink } from '../../graph.ts';
import { parseProbability } from '../../../../base/units.ts';
import type { ParseState } from '../common/parse-state.ts';
import { attenuationOf, isGiven, lossOf, memoized } from '../common/values.ts';
import { checkSize } from '../../../table/rows.ts';
import { openTable } from '../../../table/table.ts';
import { headerScore } from './headings.ts';

/** Enough for a trace of 64 MB. */
const MAX_LINES = 1_500_000;
const COLUMNS = ['src', 'dst', 'channel', 'pdr'];
const RSSI = 'mean_rssi';

/** A link while its delivery ratios, and the attenuations of the rows that have one, are added up. */
type Tally = GraphLink & { sum: number; count: number; sumDb: number; countDb: number };

export function readK7(text: string, state: ParseState): void {
  state.format = 'k7 trace';
  checkSize(text, MAX_LINES, state);
  const { rest, nodeCount, listedChannels } = readPreamble(text, state);
  const table = openTable(rest, { headerScore }, state);
  const asked = state.take('channel');
  let channel = asked ?? listedChannels[0];
  const channelsSeen = new Set<number>();
  const [channelsOf, pdrOf] = [memoized(parseChannels), memoized(parseProbability)];
  let header: string[] | undefined;
  let columns: number[] = [];

  table.eachRow((cells) => {
    if (!header) {
      columns = readHeader(cells, state);
      header = cells;
      checkEnd(text, table.separator, header.length, state);
      return;
    }
    if (cells.length > header.length) {
      throw new InputError(`the row has ${counted(cells.length, 'cell')} for ${counted(header.length, 'column')}`);
    }
    const [src = '', dst = '', onChannels = '', pdr = '', rssi = ''] = columns.map((column) => cells[column]);
    if (src === '' || dst === '') return state.ignore('unaddressed row');
    const [from, to] = [state.node(src), state.node(dst)];
    if (pdr === '') return state.ignore('unmeasured row');
    const [channels, ratio] = [channelsOf(onChannels), pdrOf(pdr)];
    for (const seen of channels) channelsSeen.add(seen);
    channel ??= channels[0];
    if (channels.length > 0 && !channels.includes(channel!)) return state.ignore('other-channel row');
    if (from === to) return state.ignore('self-link');
    let tally = state.builder.find(from, to) as Tally | undefined;
    if (!tally) state.builder.link((tally = { from, to, sum: 0, count: 0, sumDb: 0, countDb: 0 } as Tally));
    [tally.sum, tally.count] = [tally.sum + ratio, tally.count + 1];
    // With no frame received, the RSSI cell holds no measurement.
    if (ratio > 0 && isGiven(rssi))
      [tally.sumDb, tally.countDb] = [tally.sumDb + attenuationOf(rssi, 'RSSI'), tally.countDb + 1];
  });

  state.line = undefined;
  const measured = listed([...channelsSeen].sort((a, b) => a - b).map(String), 16);
  const { graph } = state.builder;
  if (graph.links.length === 0) {
    const choices = measured && ` on channel ${channel}. Set topology.channel to one of ${measured}`;
    throw new InputError(`the trace has no measurements${choices}`);
  }
  const tallies = graph.links as Tally[];
  // The model turns an RSSI into loss, so the measured loss would count twice.
  graph.links = tallies.map(({ from, to, sum, count, sumDb, countDb }) =>
    countDb > 0 ? { from, to, attenuationDb: sumDb / countDb } : { from, to, loss: lossOf(sum / count) },
  );
  const without = tallies.filter(({ sum, countDb }) => sum > 0 && countDb === 0).length;
  if (state.options.physical && without > 0) {
    state.notes.push(
      `The trace has no ${RSSI} for ${counted(without, 'link')}, which get links.attenuation and their measured loss.`,
    );
  }
  if (channel !== undefined) state.format += `, channel ${channel}`;
  if (asked === undefined && channelsSeen.size > 1) {
    state.notes.push(`The trace has channels ${measured}, and ${channel} is used. Choose with topology.channel.`);
  }
  const nodes = graph.names.length;
  if (typeof nodeCount === 'number' && nodeCount !== nodes) {
    state.notes.push(`The trace's node_count is ${nodeCount}, but its rows name ${counted(nodes, 'node')}.`);
  }
}

/** `rest` is the text with the line of JSON left empty. */
function readPreamble(text: string, state: ParseState): { rest: string; nodeCount: unknown; listedChannels: number[] } {
  const match = /^[ \t]*\{.*/m.exec(text);
  if (!match) return { rest: text, nodeCount: undefined, listedChannels: [] };
  state.line = lineAt(text, match.index);
  let facts: { node_count?: unknown; channels?: unknown };
  try {
    facts = JSON.parse(match[0]) as typeof facts;
  } catch {
    throw new InputError(
      "a k7 trace begins with one line of JSON, and this one is cut or malformed. A scenario's name ends in .json",
    );
  }
  return {
    rest: text.slice(0, match.index) + text.slice(match.index + match[0].length),
    nodeCount: facts.node_count,
    listedChannels: Array.isArray(facts.channels) ? facts.channels.filter((item) => typeof item === 'number') : [],
  };
}

function readHeader(cells: string[], state: ParseState): number[] {
  const labels = cells.map((cell) => cell.toLowerCase().replace(/^channels$/, 'channel'));
  const missing = COLUMNS.filter((column) => column !== 'channel' && !labels.includes(column));
  if (missing.length > 0) {
    throw new InputError(`a k7 trace needs a header with ${missing.join(', ')}, not ${quote(cells.join())}`);
  }
  const used = state.options.physical ? [...COLUMNS, RSSI] : COLUMNS;
  state.columns = labels.map((label) => (used.includes(label) ? label : 'ignored'));
  for (const label of labels) if (!used.includes(label)) state.ignoreNamed('column', label);
  return used.map((column) => labels.indexOf(column));
}

function checkEnd(text: string, separator: string, columns: number, state: ParseState): void {
  const last = text.slice(text.lastIndexOf('\n') + 1);
  if (last.trim() === '' || last.includes('#') || last.split(separator).length >= columns) return;
  state.line = lineAt(text, text.length);
  throw new InputError('the file is cut short in this row');
}

/** "11", or "[11;12]" in older traces. None means all. */
function parseChannels(cell: string): number[] {
  return cell
    .split(/[[\];\s]+/, 64)
    .filter(Boolean)
    .map((channel) => readInteger(channel, 0, 255));
}
