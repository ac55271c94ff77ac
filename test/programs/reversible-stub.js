// A remote target that says it can run backwards: gdbserver, behind a filter whose history is always at its start.
import { spawn } from 'node:child_process';

const server = spawn('gdbserver', ['--once', '-', process.argv[2]], { stdio: ['pipe', 'pipe', 'inherit'] });
server.on('exit', () => process.exit());

function packet(body) {
  const sum = Buffer.from(body).reduce((total, byte) => total + byte, 0) % 256;
  return `$${body}#${sum.toString(16).padStart(2, '0')}`;
}

server.stdout.setEncoding('latin1').on('data', (text) => {
  const widened = text.replace(/\$(PacketSize.*)#../, (_, body) => packet(`${body};ReverseStep+;ReverseContinue+`));
  process.stdout.write(widened, 'latin1');
});
process.stdin.on('end', () => server.stdin.end());
process.stdin.on('data', (bytes) => {
  if (/^\$b[sc]#/.test(bytes.toString())) process.stdout.write(packet('T05replaylog:begin;'));
  else server.stdin.write(bytes);
});
