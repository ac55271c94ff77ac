// node slow-link.js MILLISECONDS PROGRAM ARGUMENT... runs a program whose input comes that much late, as over ssh.
import { spawn } from 'node:child_process';

const [delayMs, program, ...args] = process.argv.slice(2);
const child = spawn(program, args, { stdio: ['pipe', 'inherit', 'inherit'] });
const later = (work) => setTimeout(work, Number(delayMs));

process.stdin.on('data', (chunk) => later(() => child.stdin.write(chunk)));
process.stdin.on('end', () => later(() => child.stdin.end()));
child.on('exit', (code) => process.exit(code ?? 1));
