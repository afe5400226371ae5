// The plots of several runs, laid over each other.
import { fittingAxis } from '../charts/axes.ts';
import { card } from '../charts/blocks.ts';
import { FULL_WIDTH, type Series, valuesOf } from '../charts/chart.ts';
import type { Content, Html } from '../charts/html.ts';
import { styleOf } from '../charts/palette.ts';
import type { Point } from '../charts/downsampler.ts';
import { timeChart } from '../charts/time-chart.ts';
import type { RunData } from './read-run.ts';
import { type Curve, curveChart, distributionChart, hopAxis, NOT_MEASURED, pointAt } from './study-parts.ts';

/** Beyond this, symbols would hide the line. */
const MAX_MARKED_HOPS = 50;

export function overlaidRunCards(runs: RunData[], names: string[]): Content {
  const seriesOf = (points: (run: RunData) => Point[]): Series[] =>
    runs.map((run, index) => ({ ...styleOf(index), shape: undefined, name: names[index], points: points(run) }));
  const frame = {
    width: FULL_WIDTH,
    height: 270,
    endS: Math.max(...runs.map(({ endS }) => endS)),
    warmupS: Math.min(...runs.map(({ warmupS }) => warmupS)),
    moments: runs[0]!.timeline.marks,
  };
  const overTime = (heading: string, note: string, title: string, series: Series[]): Html => {
    const values = valuesOf(series);
    const plot = values.length > 0 && timeChart(frame, { description: heading, y: fittingAxis(title, values), series });
    return card(
      heading,
      `${note}${frame.moments.length > 0 ? ' The marks are those of A.' : ''}`,
      plot || NOT_MEASURED,
    );
  };
  const [global, local] = [seriesOf((run) => run.curves.globalUs), seriesOf((run) => run.curves.localUs)];
  const synced = seriesOf((run) => run.curves.synced).map((each) => ({ ...each, stepped: true }));
  const shares = seriesOf((run) => run.distributions.global);
  const distribution = distributionChart('Distribution of the global error', 'Error (µs)', 'Triggers (%)', shares);
  return [
    overTime('Global error over time', 'Between any two synced nodes.', 'Error (µs)', global),
    card(
      'Distribution of the global error',
      'The share of triggers after warm-up with at most this error.',
      distribution,
      'half',
    ),
    hopCard(runs, names),
    overTime('Local error over time', 'Between synced neighbours.', 'Error (µs)', local),
    overTime('Nodes in sync', 'A node that is not synced counts in no error.', 'Synced nodes', synced),
  ];
}

function hopCard(runs: RunData[], names: string[]): Html {
  const byHop = runs.map(({ summary }) => summary?.errorByHopUs ?? []);
  const deepest = Math.max(...byHop.map(({ length }) => length - 1));
  const curves = byHop.map(
    (errorsUs, index): Curve => ({
      ...styleOf(index),
      ...(deepest > MAX_MARKED_HOPS && { shape: undefined }),
      name: names[index],
      ranges: errorsUs.map((us, hop) => [hop, pointAt(us)]),
    }),
  );
  const plot = curveChart('Error by hop', hopAxis(deepest), 'Error to the root (µs)', curves);
  return card('Error by hop', 'Against the root that each node follows, after warm-up.', plot, 'half');
}
