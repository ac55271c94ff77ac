import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';

export const buildIdOf = (file) => /Build ID: (\w+)/.exec(execFileSync('readelf', ['-n', file]))[1];

/** In a suite: returns a function that starts a server on loopback. Debian's own would listen on every interface. */
export function debuginfodServers() {
  const running = [];
  afterEach(() => running.splice(0).forEach((server) => server.close().closeAllConnections()));

  /** `answer` is a map of paths to contents, or a handler. */
  return async (answer) => {
    const asked = [];
    const server = createServer((request, response) => {
      const path = decodeURIComponent(request.url);
      asked.push(path);
      if (typeof answer === 'function') answer(response);
      else if (answer[path]) response.writeHead(200, { 'content-length': answer[path].length }).end(answer[path]);
      else response.writeHead(404).end();
    });
    running.push(server);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return { url: `http://127.0.0.1:${server.address().port}`, asked };
  };
}
