import { DapClient } from '../../test/support/dap-client.js';

const FEATURES = {
  adapterID: 'bench',
  pathFormat: 'path',
  linesStartAt1: true,
  columnsStartAt1: true,
  supportsVariablePaging: true,
  supportsVariableType: true,
  supportsMemoryReferences: true,
};

/** An editor's actions, the same for every adapter. `MiDriver` has the same methods. */
export class DapDriver {
  /** `startsAtLaunch` is for an adapter that has to get its breakpoints first. */
  constructor([command, ...args], { keys, startsAtLaunch = false } = {}) {
    this.client = new DapClient(command, args, { stdio: ['pipe', 'pipe', 'ignore'] });
    this.process = this.client.process;
    Object.assign(this, { keys, startsAtLaunch });
  }

  async launch({ program, args, path, line, condition, function: name }) {
    const { client } = this;
    await client.request('initialize', FEATURES);
    const launch = () => client.request('launch', { program, ...this.keys(args) });
    const launched = this.startsAtLaunch ? undefined : launch();
    await client.event('initialized');
    if (name) await client.request('setFunctionBreakpoints', { breakpoints: [{ name }] });
    else await client.request('setBreakpoints', { source: { path }, breakpoints: [{ line, condition }] });
    this.source = { path };
    await Promise.all([launched ?? launch(), client.request('configurationDone', {})]);
    await this.#stopped();
  }

  async clearBreakpoints() {
    await this.client.request('setBreakpoints', { source: this.source, breakpoints: [] });
  }

  async move(command, singleThread) {
    await Promise.all([this.client.request(command, { threadId: this.threadId, singleThread }), this.#stopped()]);
  }

  async threads() {
    return (await this.client.request('threads')).threads.length;
  }

  async frames() {
    const { stackFrames } = await this.client.request('stackTrace', {
      threadId: this.threadId,
      startFrame: 0,
      levels: 20,
    });
    this.frameId = stackFrames[0].id;
    return stackFrames.map(({ name }) => name);
  }

  async locals() {
    const { scopes } = await this.client.request('scopes', { frameId: this.frameId });
    const wanted = scopes.filter(({ name }) => /^(local|argument)/i.test(name));
    const lists = await Promise.all(
      wanted.map(({ variablesReference }) => this.client.request('variables', { variablesReference })),
    );
    return Object.fromEntries(lists.flatMap(({ variables }) => variables.map(({ name, value }) => [name, value])));
  }

  evaluate(expression) {
    return this.client.request('evaluate', { expression, frameId: this.frameId, context: 'watch' });
  }

  async page({ variablesReference }, start, count) {
    const { variables } = await this.client.request('variables', {
      variablesReference,
      filter: 'indexed',
      start,
      count,
    });
    return variables.map(({ value }) => value);
  }

  async read(memoryReference, count) {
    return Buffer.from((await this.client.request('readMemory', { memoryReference, count })).data, 'base64');
  }

  async #stopped() {
    ({ threadId: this.threadId } = await this.client.event('stopped'));
    // Or the search for the next event would grow with every step.
    this.client.log.length = 0;
  }
}
