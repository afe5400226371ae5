import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT, VERSION } from '../../base/package-files.ts';

/** The version and a digest of the code, such as `0.1.0+3f2a9c41d07e`: two builds of one version can give other figures. */
export function buildId(): string {
  const hash = createHash('sha256');
  for (const folder of ['dist', 'include']) {
    const names = readdirSync(join(PACKAGE_ROOT, folder)).filter((name) => /^[^.].*\.(js|c|h)$/.test(name));
    for (const name of names.sort()) hash.update(`${name}\0`).update(readFileSync(join(PACKAGE_ROOT, folder, name)));
  }
  return `${VERSION}+${hash.digest('hex').slice(0, 12)}`;
}
