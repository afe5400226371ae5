// The scenario's JSON Schema, read off the zod schemas that validate it. Zod's own converter cannot see into a transform.
// It checks keys and the kinds of their values. Units, and whatever depends on two keys, are left to `floodlab check`.
import type { z } from 'zod';
import { type JsonSchema, text, writtenForms } from '../../base/fields.ts';
import { linkEnds } from '../../settings/link-schema.ts';
import { DEFAULT_PROTOCOL } from '../../settings/protocol-schema.ts';
import { RADIO_DEFAULTS, USUAL_ATTENUATION } from '../../settings/radio-schema.ts';
import { descriptionOf } from './descriptions.ts';
import { scenarioSchema } from './schema.ts';

/** Those that are filled in after validation, since they depend on other keys. */
const LATE_DEFAULTS: Record<string, unknown> = {
  'protocol.name': DEFAULT_PROTOCOL,
  'measure.warmup': '5m',
  'mobility.repeat': true,
  'links.attenuation': USUAL_ATTENUATION,
  ...Object.fromEntries(Object.entries(RADIO_DEFAULTS).map(([key, value]) => [`radio.${key}`, value])),
};

/** `path` has no indexes. `whole` is false where `extends` can supply a map's missing keys. */
interface Place {
  path: string;
  whole: boolean;
}

export function jsonSchema(): JsonSchema & { $schema: string; title: string } {
  const top = { path: '', whole: false };
  const { properties } = convert(scenarioSchema, top);
  // `from`, `to` and `between` may stand beside an event's `links`, and `to` is also a key of `move`.
  const event = properties!.events!.items!.properties!;
  const { to, ...ends } = propertiesOf(linkEnds, { path: 'events', whole: true });
  Object.assign(event, ends, { to: { description: to!.description, anyOf: [bare(event.to!), bare(to!)] } });
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'floodlab scenario',
    description: 'A network, its protocol, its faults and what is expected of it.',
    type: 'object',
    properties: { ...propertiesOf({ $schema: text, extends: text }, top), ...properties },
    additionalProperties: false,
  };
}

function convert(schema: z.ZodType, place: Place): JsonSchema {
  const form = shapeOf(schema, place);
  // What a schema does to its input before checking it cannot be read, but it can be tried.
  const takes = (value: unknown): boolean => schema.safeParse(value).success;
  if (form.type === 'object' && (!place.whole || takes(null))) return { ...form, type: ['object', 'null'] };
  if (Array.isArray(form.type) && takes(null)) return { ...form, type: [...new Set([...form.type, 'null'])] };
  if (form.type !== 'array') return form;
  const list = takes(null) ? { ...form, type: ['array', 'null'] } : form;
  return takes('a') ? { anyOf: [form.items!, list] } : list;
}

function shapeOf(schema: z.core.$ZodType, place: Place): JsonSchema {
  const form = writtenForms.get(schema);
  if (form) return '_zod' in form ? convert(form, place) : form;
  const { def } = (schema as z.core.$ZodTypes)._zod;
  const inner = (each: z.core.$ZodType, whole = place.whole): JsonSchema =>
    convert(each as z.ZodType, { ...place, whole });
  switch (def.type) {
    case 'optional':
      return shapeOf(def.innerType, place);
    case 'default':
      return { default: def.defaultValue, ...shapeOf(def.innerType, place) };
    case 'pipe':
      return shapeOf(def.in._zod.def.type === 'transform' ? def.out : def.in, place);
    case 'union':
      return { anyOf: def.options.map((option) => inner(option)) };
    case 'array':
      return { type: 'array', items: inner(def.element, true) };
    case 'tuple':
      return { type: 'array', items: inner(def.items[0]!), minItems: def.items.length, maxItems: def.items.length };
    case 'record':
      return { type: 'object', additionalProperties: inner(def.valueType) };
    case 'object': {
      const shape = def.shape as Record<string, z.ZodType>;
      const required = Object.keys(shape).filter((key) => place.whole && !shape[key]!.safeParse(undefined).success);
      const properties = propertiesOf(shape, place);
      return { type: 'object', properties, ...(required.length > 0 && { required }), additionalProperties: false };
    }
    default:
      throw new Error(`${place.path} is a zod ${def.type}, which has no form in the JSON Schema`);
  }
}

function propertiesOf(shape: Record<string, z.ZodType>, parent: Place): Record<string, JsonSchema> {
  const entries = Object.entries(shape).map(([key, schema]) => {
    const path = parent.path ? `${parent.path}.${key}` : key;
    const form = convert(schema, { path, whole: parent.whole || path === 'topology' });
    return [
      key,
      { description: descriptionOf(path), ...(path in LATE_DEFAULTS && { default: LATE_DEFAULTS[path] }), ...form },
    ];
  });
  return Object.fromEntries(entries);
}

function bare(form: JsonSchema): JsonSchema {
  return { ...form, description: undefined };
}
