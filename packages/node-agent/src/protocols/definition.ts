import type { Boot, Firmware, Protocol } from '../firmware/firmware.ts';
import { type Create, type Toolkit, toolkitOf, withToolkit } from '../sync/toolkit.ts';

/** A number that a scenario can set under `protocol.params`. */
interface Parameter {
  readonly default: number;
  readonly least: number;
  readonly most: number;
  readonly whole?: boolean;
}

/** All that the rest of floodlab knows of a built-in protocol. */
export interface BuiltInProtocol<Name extends string = string> {
  /** Slow flooding cannot sleep, and is given longer to converge. */
  readonly flooding: 'slow' | 'rapid';
  readonly parameters: Readonly<Record<Name, Parameter>>;
  readonly boot: Boot;
}

interface Definition<Name extends string> extends Omit<BuiltInProtocol<Name>, 'boot'> {
  /** Called at each power-on. `params` has the scenario's checked values, or else the defaults. */
  create(firmware: Firmware, toolkit: Toolkit, params: Record<Name, number>): Protocol;
}

/** How many samples make a node synced. It takes at least two to measure a rate. */
export const SYNCED_AFTER: Parameter = { default: 2, least: 2, most: 1000, whole: true };
/** A PI controller's least gain, as a share of its greatest. Without a floor, the gain decays to 0 and stays there. */
export const GAIN_FLOOR: Parameter = { default: 1e-3, least: 0, most: 1 };

export function defineProtocol<Name extends string>(definition: Definition<Name>): BuiltInProtocol {
  const { flooding, parameters } = definition;
  const create: Create = (firmware, toolkit) => {
    toolkit.keepTimeOnSleepTimer();
    const given = firmware.settings.params;
    const values = Object.entries<Parameter>(parameters).map(([name, each]) => [name, given[name] ?? each.default]);
    return definition.create(firmware, toolkit, Object.fromEntries(values));
  };
  // A node that never sleeps keeps its time on the main crystal, and needs no stamps converted.
  const boot: Boot = (firmware) =>
    firmware.settings.sleep
      ? withToolkit(create)(firmware)
      : create(
          firmware,
          toolkitOf(firmware, () => {}),
        );
  return { flooding, parameters, boot };
}
