// Whole-product tests run what is in dist/, so it must be built from the source as it stands.
export { buildAll as default } from './build.mjs';
