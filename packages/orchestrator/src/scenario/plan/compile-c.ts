// Compiles a protocol in C to WebAssembly, with the user's clang.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError } from '../../base/errors.ts';
import { PACKAGE_ROOT } from '../../base/package-files.ts';
import { printable } from '../../base/words.ts';

export const INCLUDE_FOLDER = join(PACKAGE_ROOT, 'include');

const TIMEOUT_S = 120;
const MAX_MESSAGE_LINES = 60;
const MAX_WARNINGS = 10;
/** All the RAM of a CC2530. */
const STACK_BYTES = 8192;
const MEMORY_BYTES = 16 * 2 ** 20;

const FLAGS = [
  '--target=wasm32-wasi',
  '-mexec-model=reactor',
  '-mbulk-memory',
  // Passed around clang's driver, which would otherwise run any wasm-opt that it finds, and lose the functions' names.
  '-Xclang',
  '-O2',
  // A fault must name the function that the user wrote, and a loop or a recursion must stay one.
  '-fno-inline',
  '-fno-optimize-sibling-calls',
  '-fno-finite-loops',
  // As under sdcc.
  '-funsigned-char',
  // include/runtime.c answers these.
  '-fsanitize=signed-integer-overflow,integer-divide-by-zero,shift-exponent,array-bounds,float-cast-overflow,null',
  '-fsanitize-coverage=trace-pc,no-prune',
  '-Werror=implicit-function-declaration',
  '-fno-color-diagnostics',
  `-Wl,--stack-first,-z,stack-size=${STACK_BYTES},--max-memory=${MEMORY_BYTES},--fatal-warnings`,
];

const INSTALL =
  'On Debian 12: apt install clang lld wasi-libc libclang-rt-14-dev-wasm32. ' +
  'Elsewhere, install wasi-sdk and set FLOODLAB_CLANG to its bin/clang. A .wasm file needs none of them';
/** What clang says when a part of the toolchain is missing. */
const LACKS_A_PART =
  /'std(int|bool)\.h' file not found|cannot open .*(crt1|libclang_rt)|unable to find library -lc|"wasm-ld[^"]*" doesn't exist|No available targets|unknown target triple|posix_spawn failed/;

export interface Compiled {
  wasm: Uint8Array;
  /** The file, then those that it includes by a relative path. */
  files: string[];
  warnings: string[];
}

export function compileC(path: string): Compiled {
  const scratch = mkdtempSync(join(tmpdir(), 'floodlab-c-'));
  const [output, rule] = [join(scratch, 'protocol.wasm'), join(scratch, 'protocol.d')];
  try {
    // By a relative name, so that the module holds no path of this machine. As the last source, it gives the list of dependencies.
    const sources = [join(INCLUDE_FOLDER, 'runtime.c'), basename(path).replace(/^[-@]/, './$&')];
    const files = ['-isystem', INCLUDE_FOLDER, '-MMD', '-MF', rule, '-MT', 'protocol', '-o', output];
    const said = runClang([...FLAGS, ...sysroot(), ...files, ...sources], dirname(path));
    const included = prerequisitesOf(readFileSync(rule, 'utf8')).filter((file) => !isAbsolute(file));
    return {
      wasm: new Uint8Array(readFileSync(output)),
      files: [...new Set([path, ...included.map((file) => resolve(dirname(path), file))])],
      warnings: said.filter((line) => /:\d+: warning: /.test(line)).slice(0, MAX_WARNINGS),
    };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Returns the lines that it printed. */
function runClang(args: string[], cwd: string): string[] {
  const chosen = process.env.FLOODLAB_CLANG || 'clang';
  const clang = basename(chosen) === chosen ? chosen : resolve(chosen);
  const options = { cwd, encoding: 'utf8', timeout: TIMEOUT_S * 1000, maxBuffer: 2 ** 26 } as const;
  const { error, status, stderr } = spawnSync(clang, args, options);
  if (Object(error).code === 'ETIMEDOUT') throw new InputError(`clang did not finish within ${TIMEOUT_S} s`);
  if (error) {
    const cause = Object(error).code === 'ENOENT' ? 'was not found' : `could not be run (${error.message})`;
    throw new InputError(`a protocol in C needs clang, and ${printable(clang)} ${cause}. ${INSTALL}`);
  }
  const lines = stderr.trimEnd().split(/\r?\n/).map(printable);
  if (status === 0) return lines;
  const advice = LACKS_A_PART.test(stderr) ? [`This clang lacks a part for WebAssembly. ${INSTALL}`] : [];
  throw new InputError(['it does not compile:', ...lines.slice(0, MAX_MESSAGE_LINES), ...advice].join('\n'));
}

/** Debian keeps wasi-libc under /usr. The clang of wasi-sdk knows where its own is. */
function sysroot(): string[] {
  const { WASI_SYSROOT, FLOODLAB_CLANG } = process.env;
  if (WASI_SYSROOT) return [`--sysroot=${resolve(WASI_SYSROOT)}`];
  return !FLOODLAB_CLANG && existsSync('/usr/include/wasm32-wasi') ? ['--sysroot=/usr'] : [];
}

/** The files after the colon of a rule for make. */
function prerequisitesOf(rule: string): string[] {
  const words = rule.replace(/^protocol:|\\\r?\n/g, ' ').match(/(?:\\ |[^ \r\n])+/g) ?? [];
  return words.map((word) => word.replace(/\\([ #])/g, '$1').replaceAll('$$', () => '$'));
}
