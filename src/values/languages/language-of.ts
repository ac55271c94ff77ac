import type { Frame } from '../../debugger/frame.ts';
import { c } from './c.ts';
import { fortran } from './fortran.ts';
import type { Language } from './language.ts';
import { rust } from './rust.ts';

/** The language in which GDB reads a frame's expressions. */
export function languageOf(frame: Frame): Promise<Language> {
  return frame.rememberInFunction('language', async () => {
    const name = /source language is "(?:auto; currently )?([^"]*)"/.exec(await frame.console('show language'))?.[1];
    return [rust, fortran].find((language) => language.name === name) ?? c;
  });
}
