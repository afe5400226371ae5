import { generateWire } from './generate-wire.mjs';

export default generateWire;
