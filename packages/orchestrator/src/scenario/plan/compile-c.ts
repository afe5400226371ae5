// Compiles a protocol in C to WebAssembly, with the user's clang.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, isAbsolute, join, relative, resolve } from 'node:path';
import { InputError } from '../../base/errors.ts';
import { PACKAGE_ROOT } from '../../base/package-files.ts';
import { commonFolder } from '../../base/paths.ts';
import { printable } from '../../base/words.ts';
import type { CBuild } from '../../settings/settings.ts';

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
  // include/runtime.c counts these, to end an endless loop.
  '-fsanitize-coverage=trace-pc,no-prune',
  '-Werror=implicit-function-declaration',
  '-fno-color-diagnostics',
];
const LINKER = `-Wl,--stack-first,-z,stack-size=${STACK_BYTES},--max-memory=${MEMORY_BYTES},--fatal-warnings`;
/** include/runtime.c answers these. */
const CHECKS =
  '-fsanitize=signed-integer-overflow,integer-divide-by-zero,shift-exponent,array-bounds,float-cast-overflow,null';
/** Firmware that needs the checks off counts on signed integers wrapping, as they do on its chip. */
const NO_CHECKS = '-fwrapv';

/** Headers of C and POSIX that need an operating system, or jumps that WebAssembly cannot make. */
const HOST_HEADER =
  /^(setjmp|signal|ucontext|pthread|threads|dlfcn|netdb|pwd|spawn|syslog|termios|execinfo|sys\/\w+)\.h$/;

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

export function compileC(
  path: string,
  { sources = [], include = [], defines = {}, checks = true }: CBuild = {},
): Compiled {
  for (const source of sources) checkSource(source);
  // By relative names, so that the module holds no path of this machine.
  const home = commonFolder([path, ...sources, ...include]);
  const named = (file: string): string => (relative(home, file) || '.').replace(/^[-@=]/, './$&');
  const own = [...new Set([path, ...sources])].map(named);
  const options = [
    ...FLAGS,
    checks ? CHECKS : NO_CHECKS,
    ...sysroot(),
    ...include.flatMap((folder) => ['-I', named(folder)]),
    '-isystem',
    INCLUDE_FOLDER,
    ...Object.entries(defines).map(([name, value]) => `-D${name}=${value}`),
  ];
  const scratch = mkdtempSync(join(tmpdir(), 'floodlab-c-'));
  const [output, rule] = [join(scratch, 'protocol.wasm'), join(scratch, 'protocol.d')];
  try {
    const outputs = ['-MD', '-MF', rule, '-MT', 'protocol', '-o', output];
    const said = runClang([...options, LINKER, ...outputs, join(INCLUDE_FOLDER, 'runtime.c'), ...own], home, include);
    // One command that links writes the dependencies of its last source only.
    const rules =
      own.length > 1
        ? runClang([...options, '-M', '-MT', 'protocol', ...own], home, include).output
        : readFileSync(rule, 'utf8');
    const included = prerequisitesOf(rules).filter((file) => !isAbsolute(file));
    return {
      wasm: new Uint8Array(readFileSync(output)),
      files: [...new Set([path, ...included.map((file) => resolve(home, file))])],
      warnings: said.lines.filter((line) => /:\d+: warning: /.test(line)).slice(0, MAX_WARNINGS),
    };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function checkSource(path: string): void {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`c.sources: there is no file ${printable(path)}`);
  if (!path.endsWith('.c')) throw new InputError(`c.sources: ${printable(path)} is not a .c file`);
}

/** Returns its output, and the lines of its messages. */
function runClang(args: string[], cwd: string, include: string[]): { output: string; lines: string[] } {
  const chosen = process.env.FLOODLAB_CLANG || 'clang';
  const clang = basename(chosen) === chosen ? chosen : resolve(chosen);
  const options = { cwd, encoding: 'utf8', timeout: TIMEOUT_S * 1000, maxBuffer: 2 ** 26 } as const;
  const { error, status, stdout, stderr } = spawnSync(clang, args, options);
  if (Object(error).code === 'ETIMEDOUT') throw new InputError(`clang did not finish within ${TIMEOUT_S} s`);
  if (error) {
    const cause = Object(error).code === 'ENOENT' ? 'was not found' : `could not be run (${error.message})`;
    throw new InputError(`a protocol in C needs clang, and ${printable(clang)} ${cause}. ${INSTALL}`);
  }
  const lines = stderr.trimEnd().split(/\r?\n/).map(printable);
  if (status === 0) return { output: stdout, lines };
  const advice = adviceOn(stderr, include);
  throw new InputError(['it does not compile:', ...lines.slice(0, MAX_MESSAGE_LINES), ...advice].join('\n'));
}

function adviceOn(messages: string, include: string[]): string[] {
  if (LACKS_A_PART.test(messages)) return [`This clang lacks a part for WebAssembly. ${INSTALL}`];
  const missing = /'([^'\n]+)' file not found/.exec(messages)?.[1];
  // wasi-libc has some of them with only an #error inside. For others, Debian's clang goes on to the host's own.
  const refused = /^\/\S*\/include\/(?:wasm32-wasi\/)?(\S+\.h):\d+:(?:\d+: (?:fatal )?error)?/m.exec(
    messages.replace(/^In file included from /gm, ''),
  )?.[1];
  const header = printable((refused && HOST_HEADER.test(refused) ? refused : missing) ?? '');
  if (HOST_HEADER.test(header)) {
    return [
      `A node runs as WebAssembly, which has no ${header}. Leave out the code that needs it, for example with a macro ` +
        `under c.defines, or put a ${header} of your own in a folder under c.include.`,
    ];
  }
  if (missing) {
    // Only now is it a mistake: the copy of a tree lacks the folders from which nothing was included.
    const absent = include
      .filter((folder) => !existsSync(folder))
      .map((folder) => `There is no folder ${printable(folder)}.`);
    return [...absent, `Name the folder that holds ${header} under c.include, beside module.`];
  }
  return messages.includes('undefined symbol')
    ? ['Name the files that define these under c.sources, beside module.']
    : [];
}

/** Debian keeps wasi-libc under /usr. The clang of wasi-sdk knows where its own is. */
function sysroot(): string[] {
  const { WASI_SYSROOT, FLOODLAB_CLANG } = process.env;
  if (WASI_SYSROOT) return [`--sysroot=${resolve(WASI_SYSROOT)}`];
  return !FLOODLAB_CLANG && existsSync('/usr/include/wasm32-wasi') ? ['--sysroot=/usr'] : [];
}

/** The files after the colon of a rule for make. */
function prerequisitesOf(rule: string): string[] {
  const words = rule.replace(/^protocol:|\\\r?\n/gm, ' ').match(/(?:\\ |[^ \r\n])+/g) ?? [];
  return words.map((word) => word.replace(/\\([ #])/g, '$1').replaceAll('$$', () => '$'));
}
