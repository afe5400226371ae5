import { InputError } from '../../../packages/orchestrator/src/base/errors.ts';
import { applyOverride } from '../../../packages/orchestrator/src/scenario/files/overrides.ts';
import { makePlan } from '../../../packages/orchestrator/src/scenario/plan/plan.ts';
import { normalise } from '../../../packages/orchestrator/src/scenario/schema/schema.ts';
import { Draw } from './draw.ts';
import { cBuild, chaos, EVENTS, MODULES, NAMES, SETTINGS, TOPOLOGIES } from './values.ts';

const MAX_EVENTS = 10;
/** The default duration of an hour would be slow with a short period. */
const MAX_PERIODS = 120;

/** A small valid scenario. It grows key by key, and a key that floodlab refuses there is left out. */
export async function drawScenario(seed: number, number: number) {
  const draw = new Draw(seed, number);
  let scenario;

  async function offer(key, value) {
    const grown = applyOverride(scenario, { key, value, written: key });
    try {
      draw.plan = await makePlan(normalise(grown, '.'));
      scenario = grown;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }

  await offer('topology', draw.pick(...TOPOLOGIES)(draw));
  const module = draw.chance(0.15) ? draw.pick(...MODULES) : undefined;
  if (!module && draw.chance(0.9)) await offer('protocol.name', draw.pick(...NAMES));
  const share = draw.pick(0.2, 0.5, 0.8);
  for (const [key, values] of Object.entries(SETTINGS)) {
    if (draw.chance(key === 'duration' ? 0.9 : share)) await offer(key, draw.value(values));
    while (key === 'duration' && draw.plan.durationNs > MAX_PERIODS * draw.plan.periodNs)
      await offer(key, draw.value(values));
  }
  for (let left = draw.integer(0, MAX_EVENTS); left > 0; left--) {
    await offer('events', [...(scenario.events ?? []), { at: draw.time(), ...draw.pick(...EVENTS)(draw) }]);
  }
  if (draw.chance(0.25)) await offer('chaos', chaos(draw));
  // Last and unchecked, since a module is slow to build.
  if (module) scenario.protocol = withModule(scenario.protocol, module, draw);
  const others = [
    ...(scenario.protocol?.overrides ?? []),
    ...(scenario.events ?? []).flatMap(({ protocol }) => protocol ?? []),
  ];
  for (const choice of others.filter(() => draw.chance(0.3))) {
    delete choice.name;
    Object.assign(choice, withModule({ params: {} }, draw.pick(...MODULES), draw));
  }
  // This example has memory for a burst of 8, and refuses to boot with more.
  if (JSON.stringify(scenario).includes('rdc-rmts.c') && scenario.protocol?.burst > 8) scenario.protocol.burst = 8;
  return scenario;
}

function withModule(choice, module, draw: Draw) {
  const c = module.endsWith('.c') ? draw.some({ c: () => cBuild(draw) }, 0.8) : {};
  return { ...choice, module, ...c, ...draw.some({ params: [{ gain: 0 }, { on: false }] }) };
}
