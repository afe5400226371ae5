// The points of a GeoJSON file. RFC 7946, section 3.1.1: a position is longitude, latitude and perhaps altitude.
import { InputError } from '../../../base/errors.ts';
import { quote } from '../../../base/words.ts';
import { fieldOf } from './common/fields.ts';
import { parseJson, textOf } from './common/json.ts';
import type { ParseState } from './common/parse-state.ts';
import type { Values } from './common/values.ts';

interface Feature {
  /** Its place in the file, from 1. */
  number: number;
  id: unknown;
  properties: Record<string, unknown>;
  positions: unknown[];
}

const SHAPES = ['LineString', 'MultiLineString', 'Polygon', 'MultiPolygon'];
/** WGS 84, ETRS89 and NAD83. The RFC has no `crs`, but GIS tools still write one for a projected layer. */
const IN_DEGREES = /CRS:?84h?$|\b(?:4326|4979|4258|4269)$/i;

export function readGeoJson(text: string, state: ParseState): void {
  state.format = 'GeoJSON';
  const features = featuresOf(parseJson(text, state), state);
  if (features.length === 0) throw new InputError('the GeoJSON has no points. Each node is a Point');
  const keys = [...new Set(features.flatMap(({ properties }) => Object.keys(properties)))];
  const nameKey = nameKeyOf(keys, features);
  const hasIds = features.every(({ id }) => textOf(id) !== '');
  for (const key of keys) if (key !== nameKey) state.ignoreNamed('node attribute', key);
  state.columns = [...(nameKey === undefined ? (hasIds ? ['id'] : []) : [nameKey]), 'lon', 'lat'];
  const { builder } = state;
  for (const { number, id, properties, positions } of features) {
    const label = nameKey === undefined ? (hasIds ? textOf(id) : undefined) : textOf(properties[nameKey]);
    inFeature(number, () => {
      if (label === '') throw new InputError(`it has no ${quote(nameKey!)}, which names the other nodes`);
      for (const [index, position] of positions.entries()) {
        const ofMany = positions.length > 1 ? `-${index + 1}` : '';
        const name = label === undefined ? String(builder.graph.names.length) : label + ofMany;
        if (builder.has(name)) throw new InputError(`an earlier point is called ${quote(name)} too`);
        state.node(name);
        builder.node(name, state.pointOf(valuesOf(position)));
      }
    });
  }
  if (builder.graph.positions.some((point) => point?.z !== undefined)) state.columns.push('z');
  state.linkByRangeIfNoEdges('make it the third coordinate');
}

/** Those that hold points. A file may also be one feature, or one bare geometry. */
function featuresOf(value: unknown, state: ParseState): Feature[] {
  const { type, features, crs } = Object(value);
  const system = textOf(crs?.properties?.name ?? crs?.properties?.code ?? crs);
  if (system !== '' && !IN_DEGREES.test(system)) {
    throw new InputError(`the coordinates are in ${quote(system)}. Export the layer in WGS 84, which is EPSG:4326`);
  }
  const list: unknown = type === 'FeatureCollection' ? features : [type === 'Feature' ? value : { geometry: value }];
  if (!Array.isArray(list)) throw new InputError('the FeatureCollection has no list of "features"');
  return list.flatMap((feature, index) => {
    const { id, properties, geometry } = Object(feature);
    const positions = inFeature(index + 1, () => positionsOf(geometry, state));
    return positions.length > 0 ? { number: index + 1, id, properties: Object(properties), positions } : [];
  });
}

function positionsOf(geometry: unknown, state: ParseState, nested = false): unknown[] {
  const { type, coordinates, geometries } = Object(geometry);
  if (type === 'Point') return [coordinates];
  if (type === 'MultiPoint' && Array.isArray(coordinates) && coordinates.length > 0) return coordinates;
  if (type === 'GeometryCollection' && Array.isArray(geometries) && !nested)
    return geometries.flatMap((each) => positionsOf(each, state, true));
  if (geometry !== null && !SHAPES.includes(type)) {
    throw new InputError('expected a geometry such as { "type": "Point", "coordinates": [13.405, 52.52] }');
  }
  state.ignore(geometry === null ? 'unlocated feature' : type);
  return [];
}

/** `name`, or else the first property that means a name. One that is empty throughout does not count. */
function nameKeyOf(keys: string[], features: Feature[]): string | undefined {
  const naming = keys.filter(
    (key) => fieldOf(key)?.role === 'name' && features.some(({ properties }) => textOf(properties[key]) !== ''),
  );
  return naming.find((key) => /^name$/i.test(key)) ?? naming[0];
}

function valuesOf(position: unknown): Values {
  if (!Array.isArray(position) || position.length < 2 || !position.slice(0, 3).every(Number.isFinite)) {
    throw new InputError(`${quote(textOf(position))} is not a longitude and a latitude, such as [13.405, 52.52]`);
  }
  const [lon, lat, z] = position as [number, number, number?];
  if (Math.abs(lat) <= 90) return { lon, lat, z };
  throw new InputError(`the latitude ${lat} is beyond the poles. GeoJSON is in degrees, with the longitude first`);
}

function inFeature<Result>(number: number, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`feature ${number}: ${error.message}`) : error;
  }
}
