// An address does not say where a bit field or a reference is kept, and a register's members have none. `ptype/o` does.
import { unlessRefused } from '../../mi/errors.ts';
import type { Value } from '../value.ts';

export interface DeclaredPlace {
  offset: number;
  /** Of a bit field, the bytes that hold any of its bits. */
  length: number;
  isBitField: boolean;
}

/** The members of a union have a size alone. */
const ROW = /^\s*(?:\/\*\s*(?:(\w+)(?::\s*(\w+))?\s*\|)?\s*(\w+)\s*\*\/)?\s*(.*)$/;
const RUST_NAME = /^(\w+): /;
const C_NAME = /\([*&]+(?: ?const )?(\w+)[[)]|(\w+)(?:\[\w*\])*(?: : \d+)?(?: __attribute__.*)?;$/;

interface Body {
  offset: number;
  length: number;
  places: Map<string, DeclaredPlace>;
}

/** By name, for a struct's own members and those of its anonymous structs and unions. */
export async function declaredPlaces({ frame, expression }: Value): Promise<Map<string, DeclaredPlace>> {
  const table = (await unlessRefused(frame.console(`ptype/ormt (${expression})`))) ?? '';
  const enclosing: Body[] = [];
  let body: Body = { offset: 0, length: 0, places: new Map() };
  for (const line of table.split('\n').slice(1)) {
    const [, at, bit = 0, size, text = ''] = ROW.exec(line) ?? [];
    const offset = at === undefined ? body.offset : Number(at);
    const outer = text.startsWith('}') ? enclosing.pop() : undefined;
    if (outer) {
      const name = nameIn(text);
      if (name) outer.places.set(name, { offset: body.offset, length: body.length, isBitField: false });
      else for (const [inner, place] of body.places) outer.places.set(inner, place);
      body = outer;
    } else if (text.endsWith('{')) {
      enclosing.push(body);
      body = { offset, length: Number(size), places: new Map() };
    } else if (size !== undefined) {
      const bits = / : (\d+);$/.exec(text)?.[1];
      const length = bits ? Math.ceil((Number(bit) + Number(bits)) / 8) : Number(size);
      body.places.set(nameIn(text) ?? '', { offset, length, isBitField: bits !== undefined });
    }
  }
  return body.places;
}

function nameIn(declaration: string): string | undefined {
  const [, first, second] = RUST_NAME.exec(declaration) ?? C_NAME.exec(declaration) ?? [];
  return first ?? second;
}
