import type { TrueNs } from '../base/time.ts';

/** From `atNs` on, the temperature moves in a straight line to `celsius`. */
export interface Ramp {
  atNs: TrueNs;
  overNs: number;
  celsius: number;
  /** If given, the temperature follows this series instead. */
  trace?: TemperatureSeries | undefined;
}

/** Measured temperatures, joined by straight lines. The first and the last hold before and after. */
export interface TemperatureSeries {
  /** From the ramp's start, rising. */
  afterNs: number[];
  celsius: number[];
}

export const ROOM_CELSIUS = 25;

/** From a tuning fork's data sheet. The curvature is in ppm per degree squared, and the turnover is about the room's. */
export const FORK = { curvature: 0.035, curvatureTolerance: 0.0086, turnoverTolerance: 5 };

/** `ramps` are in time order. A ramp that starts during another takes over from where that one stands. */
export function celsiusAt(ramps: readonly Ramp[], atNs: TrueNs): number {
  let celsius = ROOM_CELSIUS;
  for (const [index, ramp] of ramps.entries()) {
    if (ramp.atNs > atNs) break;
    const elapsedNs = Math.min(atNs, ramps[index + 1]?.atNs ?? Infinity) - ramp.atNs;
    if (ramp.trace) celsius = interpolate(ramp.trace, elapsedNs);
    else celsius += (ramp.celsius - celsius) * (elapsedNs >= ramp.overNs ? 1 : elapsedNs / ramp.overNs);
  }
  return celsius;
}

function interpolate({ afterNs, celsius }: TemperatureSeries, elapsedNs: number): number {
  let [low, high] = [0, afterNs.length - 1];
  if (elapsedNs <= afterNs[low]!) return celsius[low]!;
  if (elapsedNs >= afterNs[high]!) return celsius[high]!;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (afterNs[middle]! <= elapsedNs) low = middle;
    else high = middle;
  }
  const share = (elapsedNs - afterNs[low]!) / (afterNs[high]! - afterNs[low]!);
  return celsius[low]! + share * (celsius[high]! - celsius[low]!);
}

/** The frequency error of an AT-cut crystal whose slope at room temperature is `slopePpm` per degree. */
export function atCutPpm(celsius: number, slopePpm: number): number {
  const rise = celsius - ROOM_CELSIUS;
  return slopePpm * rise - 4.5e-4 * rise ** 2 + 1.086e-4 * rise ** 3;
}

/** The same for a tuning fork, whose frequency falls on both sides of `turnover` by `curvature` ppm per degree squared. */
export function tuningForkPpm(celsius: number, curvature: number, turnover: number): number {
  return curvature * ((ROOM_CELSIUS - turnover) ** 2 - (celsius - turnover) ** 2);
}

/** No tuning fork's frequency changes by more ppm for a degree at this temperature. */
export function steepestForkPpm(celsius: number): number {
  return 2 * (FORK.curvature + FORK.curvatureTolerance) * (Math.abs(celsius - ROOM_CELSIUS) + FORK.turnoverTolerance);
}
