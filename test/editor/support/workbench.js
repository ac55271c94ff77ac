import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { eventually } from '../../support/eventually.js';

/** How long a keystroke gets to show its effect before it is taken as lost. */
export const KEYSTROKE = { timeout: 3000 };

/** The parts of VS Code that have nothing to do with debugging, driven as a user would. */
export class Workbench {
  constructor(page, folder) {
    this.page = page;
    this.folder = folder;
    this.quickInput = page.locator('.quick-input-box input');
  }

  async runCommand(title) {
    await this.#pick(`>${title}`, title);
  }

  /** Picks the entry of an open list that `query` leaves. */
  async choose(query, label = query) {
    await this.quickInput.fill(query);
    await this.page.locator('.quick-input-list .label-name').getByText(label, { exact: true }).first().click();
  }

  /** Starts a configuration, which F5 then stays with. */
  async debug(configuration) {
    await this.#pick(`debug ${configuration}`, configuration);
  }

  async reload() {
    await Promise.all([this.page.waitForEvent('load'), this.runCommand('Developer: Reload Window')]);
    await this.page.locator('.tab').first().waitFor();
  }

  /** Opens a file with the cursor on the first line that holds `text`. */
  async openFile(name, text = '') {
    const lines = readFileSync(join(this.folder, name), 'utf8').split('\n');
    const line = lines.findIndex((candidate) => candidate.includes(text)) + 1;
    if (line === 0) throw new Error(`No line of ${name} holds "${text}"`);
    await this.#pick(`${name}:${line}`, basename(name));
    await this.page.locator('.tab.active', { hasText: basename(name) }).waitFor();
    await this.page.locator('.statusbar-item', { hasText: `Ln ${line},` }).waitFor();
  }

  /** Answers the input box that has this title. */
  async answer(title, text) {
    await this.page.locator('.quick-input-title', { hasText: title }).waitFor();
    await this.quickInput.fill(text);
    await this.quickInput.press('Enter');
  }

  async chooseFromContextMenu(target, label) {
    await target.click({ button: 'right' });
    // A menu ignores clicks in its first moments, but not keys.
    const item = this.page.getByRole('menuitem', { name: label, exact: true });
    await item.hover();
    await this.page.keyboard.press('Enter');
  }

  notification(text) {
    return this.page.locator('.notification-list-item-message', { hasText: text });
  }

  get terminal() {
    return this.page.locator('.terminal-wrapper.active .xterm-rows');
  }

  async typeInTerminal(line) {
    await this.page.locator('.terminal-wrapper.active .xterm-screen').click();
    await this.page.keyboard.type(`${line}\n`);
  }

  /** Keys pressed while the editor is starting or moving its focus are lost, so this tries until it gets through. */
  async #pick(query, label) {
    const entry = this.page.locator('.quick-input-list .label-name').getByText(label, { exact: true });
    await eventually(async () => {
      await this.page.keyboard.press('F1');
      await this.quickInput.fill(query, KEYSTROKE);
      await entry.first().click(KEYSTROKE);
    });
  }
}
