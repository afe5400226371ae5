// The dotted keys that a schema allows and that a scenario uses. A list adds nothing to the path of its items' keys.
import { innerSchemas } from '../../../packages/orchestrator/src/base/fields.ts';

export function keysOfSchema(schema, path = ''): string[] {
  const inner = innerSchemas.get(schema)?.inner;
  if (inner) return keysOfSchema(inner, path);
  const { def } = schema;
  if (def.shape) {
    return Object.entries(def.shape).flatMap(([key, each]) => [path + key, ...keysOfSchema(each, `${path}${key}.`)]);
  }
  const parts = [def.innerType, def.in, def.out, def.element, def.valueType, def.items, def.options].flat();
  const keys = parts.filter(Boolean).flatMap((part) => keysOfSchema(part, path));
  if (keys.length === 0 && def.type === 'pipe' && refusesUnknownKeys(schema)) {
    throw new Error(`a transform hides the keys under "${path}". Add its schema to innerSchemas`);
  }
  return keys;
}

function refusesUnknownKeys(schema) {
  const issues = [{ odd: 1 }, [{ odd: 1 }]].flatMap((value) => schema.safeParse(value).error?.issues ?? []);
  return issues.some(({ code }) => code === 'unrecognized_keys');
}

export function keysOfValue(value, path = ''): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => keysOfValue(item, path));
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) =>
    item === undefined ? [] : [path + key, ...keysOfValue(item, `${path}${key}.`)],
  );
}
