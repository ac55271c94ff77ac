import assert from 'node:assert/strict';
import { expressionAround } from '../../src/format/source-text.ts';

describe('the expression under the pointer', () => {
  for (const [marked, expected, isFortran] of [
    ['total += items[i].q‸ty;', 'items[i].qty'],
    ['items[‸i].qty', 'i'],
    ['it‸ems[i].qty', 'items'],
    ['w*‸h', 'h'],
    ['a-‸b', 'b'],
    ['a%‸n', 'n'],
    ['x = box%‸n', 'box%n', true],
    ['boxes(i, j) % inner%‸n', 'boxes(i, j) % inner%n', true],
    ['grid[at[i] + 1][j]->next.‸x', 'grid[at[i] + 1][j]->next.x'],
    ['return (*it).‸second;', '(*it).second'],
    ['v.back().‸name', 'v.back().name'],
    ['ns::‸limit', 'ns::limit'],
    ['f(::‸limit)', '::limit'],
    ['for i in 0..‸n {', 'n'],
    ['pair.‸0', 'pair.0'],
    ['grö‸ße', 'größe'],
    ['    .‸field', undefined],
    ['1.‸5', undefined],
    ['ret‸urn x', undefined],
  ]) {
    it(`in ${marked} is ${expected ?? 'none'}`, () => {
      const line = marked.replace('‸', '');
      const columns = expressionAround(line, marked.indexOf('‸'), isFortran);
      assert.equal(columns && line.slice(...columns), expected);
    });
  }
});
