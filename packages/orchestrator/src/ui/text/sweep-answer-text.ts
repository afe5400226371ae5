// A sweep's answer in words, for the terminal and the report alike.
import { figure, percent } from '../../base/format.ts';
import { listed, printable } from '../../base/words.ts';
import type { Cost, SweepResult } from '../../results/studies.ts';
import { COSTS, SAME_COST } from '../../results/sweep-answer.ts';

const MAX_NAMED_ROWS = 8;
const MAX_NARROW = 3;

const COST_WORDS: Record<Cost, [name: string, unit: string]> = {
  life_days: ['battery life', 'days in the worst seed'],
  max_radio_mw: ['the worst node’s power', 'mW in the worst seed'],
  broadcasts_per_node_hour: ['traffic', 'frames a node an hour'],
};

export function rowName(keys: string[], values: string[]): string {
  return printable(values.map((value, index) => `${keys[index]}=${value}`).join(', ')) || 'the scenario';
}

/** The values that are good enough, and then the cheapest. Empty if the sweep has no expectation or varies nothing. */
export function answerLines(sweep: SweepResult): string[] {
  const { answer, keys, rows, complete } = sweep;
  if (!answer || keys.length === 0) return [];
  const { passed, cheapest, by } = answer;
  const noun = keys.length > 1 ? 'combination' : 'value';
  if (passed.length === 0) {
    const isOpen = rows.some(({ runs }) => runs.unmet === runs.unjudged);
    return [`No ${noun} ${isOpen ? 'was shown to meet' : 'met'} every expectation in every seed`];
  }
  const lead = `Met every expectation in every seed${complete ? '' : ', so far'}: ${namesOf(sweep, passed)}`;
  if (passed.length === 1) return [lead];
  if (!by) return [lead, `None is cheapest: no cost differs by more than ${percent(SAME_COST)}`];
  const [name, unit] = COST_WORDS[by];
  const cost = figure(rows[cheapest[0]!]!.figures[by]![COSTS[by].part], unit);
  const tie = cheapest.length > 1 ? `, to within ${percent(SAME_COST)}` : '';
  return [lead, `Cheapest by ${name}: ${namesOf(sweep, cheapest)} (${cost}${tie})`];
}

/** For the cheapest few of the narrow passes. */
export function narrowPasses({ answer, keys, rows, seeds }: SweepResult): { text: string; command: string | null }[] {
  const all = answer?.narrow ?? [];
  return all.slice(0, MAX_NARROW).map(({ row, expectations, command }, index) => {
    const why =
      seeds.length === 1 ? 'one seed shows no spread' : `another seed could well miss ${listed(expectations)}`;
    const more = index === MAX_NARROW - 1 && all.length > MAX_NARROW;
    const others = more ? ` So are ${all.length - MAX_NARROW} more, which sweep.json lists.` : '';
    const name = rowName(keys, rows[row]!.values);
    return { text: `The pass of ${name} is narrow: ${why}.${others} Try more seeds:`, command };
  });
}

function namesOf({ keys, rows }: SweepResult, chosen: number[]): string {
  const values = chosen.map((row) => rows[row]!.values);
  if (keys.length === 1) return `${printable(keys[0]!)}=${listed(values.flat(), MAX_NAMED_ROWS)}`;
  const names = values.slice(0, MAX_NAMED_ROWS).map((each) => rowName(keys, each));
  return [...names, ...(chosen.length > names.length ? [`and ${chosen.length - names.length} more`] : [])].join('; ');
}
