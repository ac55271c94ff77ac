import assert from 'node:assert/strict';
import { eventually } from './eventually.js';

/** Drives an inspector as a user would. `frame` is the page that holds it, or the editor's frame for it. */
export class Inspector {
  constructor(page, frame = page) {
    this.page = page;
    this.frame = frame;
    this.box = frame.getByRole('combobox', { name: 'Expression' });
    this.grid = frame.getByRole('grid', { name: /^Memory/ });
    this.rows = frame.locator('.row');
    this.endMark = frame.locator('.end-mark');
    this.tool = frame.getByRole('tabpanel');
  }

  /** The text of a part of the view, by its class: "length", "start", "evidence", "notice", "error", "problem". */
  text(part) {
    return this.frame.locator(`.${part}`).textContent();
  }

  shows(part, pattern) {
    return eventually(async () => assert.match(await this.text(part), pattern));
  }

  async open(expression) {
    await this.box.fill(expression);
    await this.box.press('Enter');
  }

  /** The rows on screen, once their bytes and names have been read. */
  async read() {
    await this.frame.locator('.memory[aria-busy="false"] .row').first().waitFor();
    const rows = await this.rows.evaluateAll((elements) =>
      elements.map((row) => {
        const texts = (selector) => [...row.querySelectorAll(selector)].map((each) => each.textContent).filter(Boolean);
        return {
          label: texts('.address')[0],
          address: row.querySelector('.address').title,
          words: texts('.word'),
          characters: texts('.characters').join(''),
          names: [...new Set([...row.querySelectorAll('.name')].map(({ dataset }) => dataset.name))],
          values: texts('.note, .name'),
          notes: texts('.hop, .enclosure, .fold'),
          isNeighbour: row.classList.contains('neighbour'),
        };
      }),
    );
    const own = rows.filter((row) => !row.isNeighbour);
    return {
      rows,
      addresses: own.map((row) => BigInt(row.address.replace('+', ''))),
      labels: own.map((row) => row.label),
      words: own.flatMap((row) => row.words),
      characters: own.map((row) => row.characters).join(''),
      names: own.flatMap((row) => row.names),
      values: own.flatMap((row) => row.values),
      notes: rows.flatMap((row) => row.notes),
    };
  }

  /** Waits until `pick` of what is on screen is `expected`. */
  reads(pick, expected) {
    return eventually(async () => assert.deepEqual(pick(await this.read()), expected));
  }

  word(index) {
    return this.frame.locator('.row:not(.neighbour) .word').nth(index);
  }

  async press(...keys) {
    for (const key of keys) await this.grid.press(key);
  }

  /** Sets a field of the options bar: a string for a list or a text field, a boolean for a check box. */
  async setOption(label, value) {
    const toggle = this.frame.getByRole('button', { name: 'Options' });
    if ((await toggle.getAttribute('aria-expanded')) === 'false') await toggle.click();
    const field = this.frame.locator('.options label', { hasText: new RegExp(`^${label}`) }).locator('input, select');
    if (typeof value === 'boolean') return field.setChecked(value);
    if ((await field.evaluate((element) => element.tagName)) === 'SELECT') return field.selectOption({ label: value });
    await field.fill(value);
    return field.press('Enter');
  }

  /** Returns the tool's panel. */
  async openTool(title) {
    const toggle = this.frame.getByRole('button', { name: 'Tools' });
    if ((await toggle.getAttribute('aria-expanded')) === 'false') await toggle.click();
    await this.frame.getByRole('tab', { name: title }).click();
    return this.tool;
  }

  async edit(index, text) {
    await this.word(index).dblclick();
    const editor = this.frame.getByRole('textbox', { name: 'New value' });
    await editor.fill(text);
    await editor.press('Enter');
  }

  async turnWheel(rows) {
    const { height } = await this.rows.first().boundingBox();
    await this.grid.hover();
    await this.page.mouse.wheel(0, Math.ceil(Math.abs(rows) * height + 1) * Math.sign(rows));
  }

  /** Drags the scrollbar's thumb to a fraction of the way down its track. */
  async dragThumb(fraction) {
    const { x, y, width, height } = await this.frame.getByRole('scrollbar').boundingBox();
    await this.frame.locator('.thumb').hover();
    await this.page.mouse.down();
    await this.page.mouse.move(x + width / 2, y + height * fraction, { steps: 10 });
    await this.page.mouse.up();
  }
}
