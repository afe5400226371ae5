import { serveNodeChoice } from './node-choice.ts';
import { servePlots } from './pointer.ts';

servePlots();
serveNodeChoice();
