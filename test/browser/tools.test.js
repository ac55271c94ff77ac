import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freshAdapters, sharedStop } from '../support/adapter.js';
import { eventually } from '../support/eventually.js';
import { scratchFolder } from '../support/programs.js';
import { inspect } from './support/inspectors.js';

const SMALL = Buffer.from(Array.from({ length: 37 }, (_, index) => 7 * index + 1));

const says = (locator, pattern) => eventually(async () => assert.match(await locator.textContent(), pattern));
const press = (tool, name) => tool.getByRole('button', { name, exact: true }).click();
const choose = (tool, name, label) => tool.getByRole('combobox', { name }).selectOption({ label });

async function find(tool, kind, text) {
  await choose(tool, 'Search for', kind);
  await tool.getByLabel('Find').fill(text);
  await tool.getByLabel('Find').press('Enter');
}

describe("The inspector's tools", () => {
  const ownBytes = join(scratchFolder(), 'noise');
  let adapter;
  sharedStop('tools.c', 'ready', (started) => (adapter = started), { args: [ownBytes] });

  async function open(expression, title, options) {
    const inspector = await inspect(adapter, expression, options);
    const tool = await inspector.openTool(title);
    return { inspector, tool, status: tool.getByRole('status'), alert: tool.getByRole('alert') };
  }

  it('decodes the selection as integers, floats of every width, and text', async () => {
    const { inspector, tool } = await open('third', 'Decode');
    const row = (name) => tool.getByRole('row', { name: new RegExp(`^${name} `) }).getByRole('cell');
    await says(row('float80'), /^0\.333333333333333333342sign 0 exponent 011111111111101 mantissa (10){31}11 $/);
    await inspector.open('tenth');
    await says(row('float128'), /^0\.100000000000000000000000000000000005sign/);
    await inspector.open('wide');
    await says(row('UTF-16'), /^"wïde\\000"$/);
    await inspector.open('small');
    await says(row('uint8'), /^1$/);
    await inspector.word(3).click();
    await says(row('int64'), new RegExp(`^${SMALL.readBigInt64LE(24)}$`));
    await says(row('uint16'), new RegExp(`^${SMALL.readUInt16LE(24)}$`));
    await tool.getByRole('rowheader', { name: 'int128 *', exact: true }).waitFor();
    await inspector.open('(char *)*holed + 4092');
    await says(row('uint64'), /^unreadable$/);
  });

  it('shows the whole value as hex, as one integer or as text, and copies it', async () => {
    const { inspector, tool, status, alert } = await open('small', 'Whole Value');
    const shows = (text) => eventually(async () => assert.equal(await tool.getByRole('textbox').inputValue(), text));
    await shows(SMALL.toString('hex'));
    await choose(tool, 'Show as', 'Signed integer');
    await inspector.open('negative');
    await shows(String(-(2n ** 100n)));
    await choose(tool, 'Show as', 'UTF-8 text');
    await inspector.open('markup');
    await shows('<img src=x onerror=alert(1)> hé\\000');
    await press(tool, 'Copy');
    await says(status, /copied/);
    assert.equal(inspector.host.clipboard, '<img src=x onerror=alert(1)> hé\\000');
    await inspector.open('*holed');
    await says(alert, /is unreadable, so only the hex string/);
    await inspector.open('noise');
    await says(tool, /856433 bytes, and at most 256 KiB.*Export/);
  });

  it('searches from the keyboard, across page and chunk edges, and reveals a hit', async () => {
    const inspector = await inspect(adapter, 'noise');
    await inspector.read();
    await inspector.press('Control+f');
    await inspector.frame.locator('.sought:focus').waitFor();
    await inspector.page.keyboard.type('6e 65 ?? 6? 6c65\n');
    await says(inspector.tool.getByRole('status'), /^2 hits/);
    const hits = inspector.tool.getByRole('listbox', { name: 'Hits' });
    await hits.press('ArrowDown');
    await hits.press('Enter');
    await inspector.shows('position', /^6 bytes at 0x\w+, offset 786429$/);
    await hits.getByRole('option').first().click();
    await inspector.shows('position', /offset 4093$/);

    await inspector.openTool('Decode');
    await inspector.openTool('Search');
    await says(hits, /offset 4093 of this value/);
  });

  it('searches for text, numbers and pointers, and says what it left out', async () => {
    const { inspector, tool, status, alert } = await open('*holed', 'Search');
    await find(tool, 'UTF-8 text', 'edge');
    await says(status, /^2 hits for “edge”\. Skipped 4096 unreadable bytes\.$/);
    await find(tool, 'Number: int16', '0');
    await says(status, /^The first 1000 hits for “0”\. There are more\./);
    await find(tool, 'Number: int8', '256');
    await says(alert, /256 does not fit in 8 bits/);

    await inspector.open('small');
    await inspector.shows('length', /37 bytes/);
    await choose(tool, 'Search for', 'Pointers into this value');
    await press(tool, 'Search');
    await tool.getByRole('option', { name: `0x${(await adapter.number('&into_small')).toString(16)}` }).waitFor();
  });

  it('lists the regions, and goes to one', async () => {
    const { inspector, tool } = await open('markup', 'Regions');
    await says(tool.getByRole('option', { selected: true }), /4 KiB rw-p ◀ value \/.*\/tools$/);
    const stack = tool.getByRole('option', { name: '[stack]' });
    const [start] = /0x\w+/.exec(await stack.textContent());
    await stack.click();
    await inspector.shows('start', new RegExp(`^${start}$`));
  });

  it('plots two million floats with their spikes and gaps, and reveals an element', async () => {
    const { inspector, tool, status } = await open('samples', 'Plot');
    const chart = tool.getByRole('slider', { name: 'from -7.5 at element 1700001 to 40 at element 1234567' });
    await says(status, /^2000000 elements, of which 100000 NaN/);
    assert.equal((await chart.locator('.line').getAttribute('d')).match(/M/g).length, 2);
    await chart.click({ position: { x: (await chart.boundingBox()).width * 0.62, y: 3 } });
    await inspector.shows('position', new RegExp(`^4 bytes at 0x\\w+, offset ${4 * 1234567}$`));
    await chart.press('ArrowDown');
    await says(tool.locator('.axis'), /\[1700001\] = -7\.5/);
    await chart.press('Enter');
    await inspector.shows('position', new RegExp(`offset ${4 * 1700001}$`));
    await choose(tool, 'Element type', 'int16');
    await says(status, /^4000000 elements$/);
  });

  it('draws a buffer as an image of a given width and pixel format', async () => {
    const { inspector, tool, alert } = await open('picture', 'Image');
    const image = tool.getByRole('img');
    const has = (x, y, rgba) =>
      eventually(async () => {
        const pixel = (canvas, at) => [...canvas.getContext('2d').getImageData(...at, 1, 1).data];
        assert.deepEqual(await image.evaluate(pixel, [x, y]), rgba);
      });
    await has(3, 2, [24, 20, 200, 255]);
    await choose(tool, 'Pixel format', 'BGR');
    await tool.getByLabel('Width').fill('64');
    await has(35, 0, [200, 10, 24, 255]);
    assert.equal(await image.getAttribute('aria-label'), 'picture as an image of 64 × 12 pixels, BGR');
    const { width, height } = await image.boundingBox();
    await image.click({ position: { x: (10.5 / 64) * width, y: (1.5 / 12) * height } });
    await inspector.shows('position', /^3 bytes at 0x\w+, offset 222$/);
    await image.press('ArrowDown');
    await image.press('Enter');
    await inspector.shows('position', /offset 414$/);
    await tool.getByLabel('Width').fill('0');
    await says(alert, /from 1 to 16384/);
  });

  it("exports the program's own bytes, and copies the selection", async () => {
    const { inspector, tool, status } = await open('noise', 'Copy & Export');
    const { host } = inspector;
    host.chosenFile = join(scratchFolder(), 'noise.bin');
    await choose(tool, 'Format', 'Raw binary');
    await press(tool, 'Export…');
    await says(status, /^Exported 856433 bytes\.$/);
    assert.ok(readFileSync(host.chosenFile).equals(readFileSync(ownBytes)));

    await inspector.word(1).click();
    await choose(tool, 'Bytes', 'The selection, 8 bytes');
    await choose(tool, 'Format', 'Base64');
    await press(tool, 'Copy');
    await says(status, /^Copied 8 bytes\.$/);
    assert.equal(host.clipboard, readFileSync(ownBytes).toString('base64', 8, 16));
  });

  it('loads a file and shows the new bytes, or names its bad line', async () => {
    const { inspector, tool, alert } = await open('inbox', 'Copy & Export');
    const file = (inspector.host.chosenFile = join(scratchFolder(), 'in.hex'));
    writeFileSync(file, ':02000000CAFE36\n:02000200BEEF00\n:00000001FF\n');
    await press(tool, 'Load Intel HEX…');
    await says(alert, /^in\.hex, line 2: the checksum is 00, but should be 4F\.$/);
    writeFileSync(file, ':02000200BEEF4F\n:00000001FF\n');
    await press(tool, 'Load Intel HEX…');
    await inspector.reads(({ words }) => BigInt(words[0]), 0xefbe0000n);
    writeFileSync(file, SMALL);
    await press(tool, 'Load Binary…');
    await inspector.reads(({ words }) => BigInt(words[0]), SMALL.readBigUInt64LE());
  });

  it('fits every tool in a narrow panel', async () => {
    const { inspector, tool } = await open('picture', 'Decode', { viewport: { width: 300, height: 700 } });
    const parts = {
      Decode: 'td',
      'Whole Value': 'textarea',
      Search: 'form',
      Regions: '.picks',
      Plot: 'svg',
      Image: 'canvas',
      'Copy & Export': '.job',
    };
    for (const [title, part] of Object.entries(parts)) {
      await inspector.openTool(title);
      await tool.locator(part).first().waitFor({ state: 'attached' });
      assert.equal(await tool.evaluate((panel) => panel.scrollWidth - panel.clientWidth), 0, title);
    }
  });
});

describe("The inspector's tools, on 64 GiB", () => {
  const newAdapter = freshAdapters();

  it('shows the progress of a search and of an export, and cancels them', async () => {
    const adapter = newAdapter();
    await adapter.runTo('tools.c', 'vast');
    const inspector = await inspect(adapter, 'vast');
    const tool = await inspector.openTool('Search');
    const cancel = async () => {
      await tool.getByRole('progressbar').waitFor();
      await press(tool, 'Cancel');
      await says(tool.getByRole('status'), /^Cancelled\.$/);
    };
    await find(tool, 'Bytes', '01');
    await cancel();

    const folder = scratchFolder();
    inspector.host.chosenFile = join(folder, 'vast.txt');
    await inspector.openTool('Copy & Export');
    await press(tool, 'Copy');
    await says(tool.getByRole('alert'), /at most 4 MiB.*Export has no limit/);
    await press(tool, 'Export…');
    await cancel();
    assert.deepEqual(readdirSync(folder), []);
  });
});
