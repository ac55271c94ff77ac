import { eventually } from '../support/eventually.js';
import { resetDebugging, runTo } from './support/debugging.js';
import { workbench } from './support/shared-workbench.js';
import { KEYSTROKE } from './support/workbench.js';

describe('The debug hover', () => {
  before(() => runTo(workbench, 'shapes.c', 'tag: ready'));
  after(() => resetDebugging(workbench));

  let tries = 0;

  /** Rests the pointer on the last character of `word`, which is the last of its kind before any comment. */
  async function hoverOver(lineText, word) {
    const { page } = workbench;
    const { xs, y } = await page.locator('.view-line', { hasText: lineText }).evaluate((line, wanted) => {
      let left = line.textContent.split('//')[0].lastIndexOf(wanted) + wanted.length - 1;
      const texts = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
      while (texts.nextNode() && left >= texts.currentNode.length) left -= texts.currentNode.length;
      const range = new Range();
      range.setStart(texts.currentNode, left);
      range.setEnd(texts.currentNode, left + 1);
      const box = range.getBoundingClientRect();
      return { xs: [box.right - 1, box.left + 1], y: box.y + box.height / 2 };
    }, word);
    // Only a new column starts a hover, and two moves in a row would cancel each other's.
    await page.mouse.move(xs[tries++ % 2], y);
  }

  for (const [line, word, value] of [
    [/return\sarea/, 'qty', '9'],
    [/int\sarea/, 'h', '5'],
  ]) {
    it(`shows the value of ${word} itself`, async () => {
      // The side bar opens at the first stop, and moves the text.
      await eventually(async () => {
        await workbench.page.mouse.move(0, 0);
        await hoverOver(line, word);
        await workbench.page
          .locator('.debug-hover-widget .value', { hasText: new RegExp(`^${value}$`) })
          .waitFor(KEYSTROKE);
      });
      await workbench.page.keyboard.press('Escape');
    });
  }
});
