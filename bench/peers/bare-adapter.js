// The least that a DAP adapter in Node can do for a step: raw MI's commands, and the fewest fields of each reply.
import { readMessages } from '../../test/support/dap-client.js';
import { MiDriver } from './mi-driver.js';

const gdb = new MiDriver(process.argv[2]);
const place = {};
const threads = [];
/** Both are asked for at the stop, while the client lists the threads. */
let frames, locals;

function send(message) {
  const json = JSON.stringify(message);
  process.stdout.write(`Content-Length: ${Buffer.byteLength(json)}\r\n\r\n${json}`);
}

function reportStop() {
  frames = gdb.frames();
  locals = frames.then(() => gdb.locals());
  send({ type: 'event', event: 'stopped', body: { reason: 'step', threadId: 1 } });
}

const HANDLERS = {
  initialize: () => send({ type: 'event', event: 'initialized' }),
  launch: (args) => void Object.assign(place, args),
  async setBreakpoints({ source: { path }, breakpoints: [first] }) {
    if (first) Object.assign(place, { path, ...first });
    else await locals.then(gdb.clearBreakpoints);
  },
  async configurationDone() {
    const announced = (await gdb.launch(place)).matchAll(/^=thread-created,id="(\d+)"/gm);
    for (const [, id] of announced) threads.push({ id: Number(id), name: `Thread #${id}` });
    reportStop();
  },
  next: ({ singleThread }) => void gdb.move('next', singleThread).then(reportStop),
  threads: () => ({ threads }),
  stackTrace: async () => ({ stackFrames: (await frames).map((name, id) => ({ id, name, line: 0, column: 0 })) }),
  scopes: () => ({ scopes: [{ name: 'Locals', variablesReference: 1, expensive: false }] }),
  variables: async () => ({
    variables: Object.entries(await locals).map(([name, value]) => ({ name, value, variablesReference: 0 })),
  }),
};

readMessages(process.stdin, async ({ seq, command, arguments: args }) =>
  send({ type: 'response', request_seq: seq, command, success: true, body: await HANDLERS[command](args) }),
);
