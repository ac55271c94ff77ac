// Describes GDB's built-in convenience variables and functions.

export const VARIABLES: Partial<Record<string, string>> = {
  $: 'The last value in the history.',
  $$: 'The value before the last in the history. `$$3` goes three back.',
  $_: 'The last address that `x` examined. `info line` and `info breakpoints` also set it.',
  $__: 'What `x` found at `$_`.',
  $_ada_exception: 'At an Ada catchpoint, the address of the exception.',
  $_exception: 'At a C++ catchpoint, the object that is being thrown or caught.',
  $_exitcode: "The program's exit code. It is void while the program runs, and after a signal has ended it.",
  $_exitsignal: 'The number of the signal that ended the program, if one did.',
  $_gdb_major: "The first number of GDB's version.",
  $_gdb_minor: "The second number of GDB's version.",
  $_gthread: "The current thread's number among those of all inferiors.",
  $_hit_bpnum: 'The number of the breakpoint that was hit last.',
  $_hit_locno: 'Which location of that breakpoint was hit last.',
  $_inferior: "The current inferior's number.",
  $_inferior_thread_count: 'How many live threads the current inferior has.',
  $_probe_argc: 'At a static probe, the count of its arguments, which are `$_probe_arg0` and on.',
  $_sdata: 'The data that a static tracepoint collected.',
  $_shell_exitcode: 'The exit code of the last `shell`, `make` or `pipe`.',
  $_shell_exitsignal: 'The signal that ended the last `shell`, `make` or `pipe`, if one did.',
  $_siginfo: 'What the kernel said of the signal that stopped this thread, such as the faulting address.',
  $_thread: "The current thread's number within its inferior.",
  $_tlb: "On Windows, the address of the thread's information block.",
  $argc: 'In a `define`, how many arguments the command was given.',
  $bpnum: 'The number of the breakpoint that was set last.',
  $cdir: 'In the source path, the folder that the file was compiled in.',
  $cwd: "In the source path, GDB's working folder.",
  $fp: "The selected frame's base address.",
  $numfound: 'How many matches the last `find` had.',
  $pc: 'The address of the next instruction in the selected frame.',
  $sp: 'The stack pointer in the selected frame.',
  $tpnum: 'The number of the tracepoint that was set last.',
  $trace_frame: 'The number of the selected trace snapshot, or -1.',
};

export const FUNCTIONS: Partial<Record<string, { parameters: string[]; text: string }>> = {
  $_any_caller_is: { parameters: ['name', 'frames'], text: 'Whether any function up to `frames` up has this name.' },
  $_any_caller_matches: { parameters: ['regex', 'frames'], text: 'Whether any function up to `frames` up matches.' },
  $_as_string: { parameters: ['value'], text: 'The value as text, such as the name of an enumerator.' },
  $_caller_is: {
    parameters: ['name', 'frames'],
    text: 'Whether the function `frames` up, by default 1, has this name.',
  },
  $_caller_matches: {
    parameters: ['regex', 'frames'],
    text: 'Whether the function `frames` up, by default 1, matches.',
  },
  $_cimag: { parameters: ['value'], text: 'The imaginary part of a complex number.' },
  $_creal: { parameters: ['value'], text: 'The real part of a complex number.' },
  $_gdb_maint_setting: { parameters: ['setting'], text: 'The value of a maintenance setting.' },
  $_gdb_maint_setting_str: { parameters: ['setting'], text: 'A maintenance setting, as text.' },
  $_gdb_setting: { parameters: ['setting'], text: 'The value of a setting. On and off are 1 and 0.' },
  $_gdb_setting_str: { parameters: ['setting'], text: 'A setting as text, as `show` would give it.' },
  $_isvoid: { parameters: ['expression'], text: 'Whether the value is void, as that of an unset variable is.' },
  $_memeq: { parameters: ['a', 'b', 'length'], text: 'Whether `length` bytes at two addresses are equal.' },
  $_regex: { parameters: ['text', 'regex'], text: "Whether the text starts with a match, in Python's syntax." },
  $_shell: { parameters: ['command'], text: 'Runs a shell command, and gives its exit code.' },
  $_streq: { parameters: ['a', 'b'], text: 'Whether two strings are equal.' },
  $_strlen: { parameters: ['text'], text: 'The length of a string.' },
};

/** The x86 and ARM register names that are unlikely to be a user's variable. */
const REGISTER =
  /^\$([re]?([abcd]x|[sd]i|[sbi]p)|[abcd][lh]|r\d+[dwl]?|[xyz]mm\d+|st\d|[cdefgs]s|eflags|ps|lr|[cx]psr)$/;

/** Undefined if GDB does not provide the name. */
export function describeBuiltIn(name: string): string | undefined {
  const [, sign, digits] = /^(\$\$?|\$arg|\$_probe_arg)(\d+)$/.exec(name) ?? [];
  if (digits === undefined)
    return VARIABLES[name] ?? FUNCTIONS[name]?.text ?? (REGISTER.test(name) ? 'A register.' : undefined);
  if (sign === '$') return `Value ${digits} of the history.`;
  if (sign === '$$') return `The value ${digits} before the last in the history.`;
  return sign === '$arg'
    ? `In a \`define\`, the text of argument ${digits}, from 0.`
    : `Argument ${digits} of a probe.`;
}
