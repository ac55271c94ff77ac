// DAP's framing. The library's own copies a message several times over, which is most of the cost of a large one.
import type { Readable, Writable } from 'node:stream';

const HEADER_END = '\r\n\r\n';
/** A multiple of three, so that the pieces' Base64 joins up. */
const PIECE = 3 * 24 * 1024;

interface Message {
  body?: { data?: unknown };
}

/** Sends messages in their order, and encodes no further ahead than the client reads. */
export class Outbox {
  private sent = Promise.resolve();

  constructor(private readonly output: Writable) {}

  send(message: Message): void {
    this.sent = this.sent.then(async () => {
      for (const piece of piecesOf(message)) await new Promise((resolve) => this.output.write(piece, resolve));
    });
  }

  /** Resolves once all that was sent has left, or cannot. */
  flush(): Promise<void> {
    return this.sent;
  }
}

/** A `body.data` that is a Buffer goes out as Base64. */
function* piecesOf({ body, ...envelope }: Message): Generator<string> {
  const { data, ...rest } = body ?? {};
  if (!Buffer.isBuffer(data)) {
    const json = JSON.stringify({ ...envelope, body });
    yield header(Buffer.byteLength(json)) + json;
    return;
  }
  const closing = '"}}';
  const opening = JSON.stringify({ ...envelope, body: { ...rest, data: '' } }).slice(0, -closing.length);
  yield header(Buffer.byteLength(opening + closing) + 4 * Math.ceil(data.length / 3)) + opening;
  for (let at = 0; at < data.length; at += PIECE) yield data.toString('base64', at, at + PIECE);
  yield closing;
}

/** Hands over the text of each message once all of it has come. */
export function readMessages(input: Readable, receive: (json: string) => void): void {
  let chunks: Buffer[] = [];
  let size = 0;
  let bodyLength: number | undefined;
  input.on('data', (chunk: Buffer) => {
    chunks.push(chunk);
    size += chunk.length;
    if (size < (bodyLength ?? 0)) return;

    let data = Buffer.concat(chunks);
    for (;;) {
      if (bodyLength === undefined) {
        const end = data.indexOf(HEADER_END);
        if (end < 0) break;
        bodyLength = Number(/^Content-Length: *(\d+)/im.exec(data.toString('latin1', 0, end))?.[1] ?? 0);
        data = data.subarray(end + HEADER_END.length);
      }
      if (data.length < bodyLength) break;
      if (bodyLength > 0) receive(data.toString('utf8', 0, bodyLength));
      data = data.subarray(bodyLength);
      bodyLength = undefined;
    }
    [chunks, size] = [[data], data.length];
  });
}

function header(length: number): string {
  return `Content-Length: ${length}${HEADER_END}`;
}
