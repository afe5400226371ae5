// Positions in degrees, which become metres east and north of the topology's first node.
import { InputError } from '../../base/errors.ts';
import type { Graph, Place, Point } from './graph.ts';

type Site = Pick<Graph, 'origin' | 'positions'>;

const EARTH_RADIUS_M = 6_371_000;
/** Two numbers are degrees if they are this near a node. As metres, they would have to hit a spot about 20 cm wide. */
const NEAR_M = 10_000;
/** A site in degrees is at most this wide, and many times its width from 0, 0. A drawing on the unit square is not. */
const WIDEST_SITE_DEGREES = 1;
const LEAST_WIDTHS_FROM_ZERO = 10;

const radians = (degrees: number): number => (degrees * Math.PI) / 180;

export function isOnEarth({ lat, lon }: Place): boolean {
  return Math.abs(lat) <= 90 && Math.abs(lon) <= 360;
}

export function project({ lat, lon }: Place, origin: Place): Point {
  const east = lon - origin.lon - 360 * Math.round((lon - origin.lon) / 360);
  return {
    x: EARTH_RADIUS_M * radians(east) * Math.cos(radians(origin.lat)),
    y: EARTH_RADIUS_M * radians(lat - origin.lat),
  };
}

/** A move's `to` in metres. It is in degrees if, in either order, it names a place at a site that is given in degrees. */
export function targetOf(to: number[], site: Site): number[] {
  return placesMeant(to, site)[0] ?? to;
}

/** As `targetOf`, but it refuses degrees that fit in both orders, as they do where latitude and longitude are alike. */
export function soleTargetOf(to: number[], site: Site): number[] {
  const places = placesMeant(to, site);
  if (places.length < 2) return places[0] ?? to;
  const [latFirst, lonFirst] = places.map((place) => `[${place.map((each) => Number(each.toFixed(2))).join(', ')}]`);
  throw new InputError(
    `is in degrees, and at this site either number could be the latitude. Write it in metres: ${latFirst} if the ` +
      `latitude is first, or ${lonFirst} if the longitude is`,
  );
}

function placesMeant([a = 0, b = 0, ...height]: number[], { origin, positions }: Site): number[][] {
  if (!origin) return [];
  // Whole numbers are metres, unless a node stands on that very crossing of degrees.
  const nearM = Number.isInteger(a) && Number.isInteger(b) ? 0 : NEAR_M;
  return [{ lat: a, lon: b }, ...(a === b ? [] : [{ lat: b, lon: a }])]
    .filter(isOnEarth)
    .map((place) => project(place, origin))
    .filter(({ x, y }) => positions.some((node) => node && Math.hypot(node.x - x, node.y - y) <= nearM))
    .map(({ x, y }) => [x, y, ...height]);
}

/** For x and y that look like degrees: what each would be. GIS tools write the longitude as x. */
export function axesIfDegrees(positions: Graph['positions']): { x: keyof Place; y: keyof Place } | undefined {
  const points = positions.filter((point) => point !== undefined);
  const axes = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const width = Math.max(...axes.map((axis) => Math.max(...axis) - Math.min(...axis)));
  const [x = 0, y = 0] = axes.map((axis) => Math.max(...axis.map(Math.abs)));
  if (!(width > 0 && width < WIDEST_SITE_DEGREES) || Math.max(x, y) < LEAST_WIDTHS_FROM_ZERO * width) return undefined;
  if (isOnEarth({ lon: x, lat: y })) return { x: 'lon', y: 'lat' };
  return isOnEarth({ lat: x, lon: y }) ? { x: 'lat', y: 'lon' } : undefined;
}
