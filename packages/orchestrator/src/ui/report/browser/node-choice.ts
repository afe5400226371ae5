import { nodeChart, type NodeCurves } from '../../charts/node-chart.ts';
import { refreshPlots } from './views.ts';

/** Draws the curve of the node that is chosen in the list, or clicked in the topology. */
export function serveNodeChoice(): void {
  const choice = document.querySelector<HTMLSelectElement>('#node-choice');
  const place = document.getElementById('node-curve');
  if (!choice || !place) return;
  const curves = JSON.parse(place.dataset.curves!) as NodeCurves;
  const draw = (): void => {
    place.innerHTML = nodeChart(curves, Number(choice.value)).text;
    refreshPlots();
  };
  choice.disabled = false;
  choice.addEventListener('change', draw);
  document.addEventListener('click', ({ target }) => {
    const node = (target as Element).closest('[data-node]')?.getAttribute('data-node');
    if (!node || !(node in curves.errorsUs)) return;
    choice.value = node;
    draw();
    place.parentElement!.scrollIntoView({ block: 'nearest' });
  });
}
