/** Prints a row's figures against its targets, and returns whether it met them all. */
export function report(row, { error, baseline, subject, megabytes }) {
  console.log(`\n${row.name}`);
  if (error) {
    line('FAILED', error.message.slice(0, 500));
    return false;
  }
  line(row.baseline.name, `${baseline.toFixed(1)} ms`);
  line(row.subject.name, `${subject.toFixed(1)} ms`);
  const ratio = subject / baseline;
  const { adapter, gdb } = megabytes;
  const memory = `${(adapter + gdb).toFixed(0)} MB (adapter ${adapter.toFixed(0)}, GDB ${gdb.toFixed(0)})`;
  return [
    judge('ratio', ratio.toFixed(2), ratio, row.maxRatio),
    judge('peak memory', memory, adapter + gdb, row.maxMegabytes),
  ].every(Boolean);
}

export function judge(name, text, figure, target) {
  const isMet = target === undefined || figure <= target;
  line(name, target === undefined ? text : `${text}; target ${target}: ${isMet ? 'met' : 'MISSED'}`);
  return isMet;
}

export function line(name, text) {
  console.log(`  ${name.padEnd(24)} ${text}`);
}
