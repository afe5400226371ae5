import { delegating } from '../../firmware/delegating.ts';
import type { Firmware, Protocol } from '../../firmware/firmware.ts';
import { PROTOCOLS } from '../../protocols/registry.ts';

/** Starts a built-in protocol for a module to wrap. Its parameters have not been checked with the scenario. */
export function startBuiltIn(name: string, firmware: Firmware): Protocol {
  if (!Object.hasOwn(PROTOCOLS, name))
    throw new Error(`there is no built-in protocol "${name}". There are ${Object.keys(PROTOCOLS).join(', ')}`);
  const { parameters, boot } = PROTOCOLS[name]!;
  for (const [key, { least, most, whole }] of Object.entries(parameters)) {
    const value = firmware.settings.params[key];
    const fits = typeof value === 'number' && value >= least && value <= most && (!whole || Number.isInteger(value));
    if (value !== undefined && !fits)
      throw new Error(
        `${name} needs a ${whole ? 'whole ' : ''}number from ${least} to ${most} as protocol.params.${key}`,
      );
  }
  return delegating(boot(firmware));
}
