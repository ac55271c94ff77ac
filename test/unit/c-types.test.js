import assert from 'node:assert/strict';
import { c } from '../../src/values/languages/c.ts';

const STRUCT = 'class std::vector<int*, std::allocator<int*> > : protected std::_Vector_base<int*> {\n  int a[2];\n}';

describe('C and C++ types, as ptype prints them', () => {
  for (const [text, expected] of [
    ['const volatile unsigned long', { kind: 'integer', resolvedName: 'unsigned long' }],
    ['long double', { kind: 'other' }],
    ['unsigned char', { kind: 'character' }],
    ['const char * const', { kind: 'pointer' }],
    ['char *[4]', { kind: 'array', count: 4 }],
    ['int [3][4]', { kind: 'array', count: 3 }],
    ['int []', { kind: 'array', count: undefined }],
    ['int (*)[4]', { kind: 'pointer' }],
    ['int (*[3])(int, char **)', { kind: 'array', count: 3 }],
    ['int (*)(int B::*)', { kind: 'pointer' }],
    ['char *(int)', { kind: 'function' }],
    ['int (&)[4]', { kind: 'array', count: 4, isReference: true }],
    ['char *&', { kind: 'pointer', isReference: true }],
    ['int &&', { kind: 'integer', isReference: true }],
    ['int B::*', { kind: 'other' }],
    ['int (B::*)(B * const)', { kind: 'other' }],
    ['enum class C : unsigned int {C::R, C::G}', { kind: 'enum' }],
    ['enum {A, B} *', { kind: 'pointer' }],
    ['float __attribute__ ((vector_size(4)))', { kind: 'array', count: 4 }],
    [STRUCT, { kind: 'struct', resolvedName: 'std::vector<int*, std::allocator<int*> >' }],
    [`const ${STRUCT} &`, { kind: 'struct', isReference: true }],
    [`${STRUCT} *[2]`, { kind: 'array', count: 2 }],
    ['struct {\n    int x;\n}', { kind: 'struct', resolvedName: '' }],
    ['struct (anonymous namespace)::S {\n} *', { kind: 'pointer' }],
  ]) {
    it(JSON.stringify(text), () => {
      const shape = c.parseType(text);
      assert.deepEqual(shape, { ...shape, ...expected });
    });
  }

  it('adds parentheses only where they are needed', () => {
    assert.equal(c.member('*list->next', 'x'), 'list->next->x');
    assert.equal(c.member('*a + b', 'x'), '(*a + b).x');
    assert.equal(c.element('*p', 1), '(*p)[1]');
    assert.equal(c.element('(char *)(p)', 1), '((char *)(p))[1]');
    assert.equal(c.element('a[i + 1].b', 2), 'a[i + 1].b[2]');
  });
});
