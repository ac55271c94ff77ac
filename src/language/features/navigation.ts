// Go to definition, find references and rename.
import { LSPErrorCodes, ResponseError, type Location, type Range, type WorkspaceEdit } from 'vscode-languageserver';
import { occurrencesIn, type Analysis, type Occurrence } from '../analysis.ts';
import { splitName } from '../commands.ts';
import { describeBuiltIn } from '../convenience.ts';
import type { Script } from '../script.ts';
import { touches } from '../syntax.ts';

type ScriptOccurrence = Occurrence & { script: Script };

function occurrenceAt(analysis: Analysis, offset: number): Occurrence | undefined {
  // In `hook-mine`, the last match is the inner name, `mine`.
  return occurrencesIn(analysis).findLast(({ name, start, end }) =>
    touches({ start: name.startsWith('$') ? start - 1 : start, end }, offset),
  );
}

export function findAll(analysis: Analysis, name: string): ScriptOccurrence[] {
  const { sources } = analysis;
  // Commands in the user's init files are visible to every script, but their variables are treated as private.
  const scripts = new Set([
    ...sources.relatedTo(analysis.script),
    ...(name.startsWith('$') ? [] : sources.initScripts),
  ]);
  const found: ScriptOccurrence[][] = [];
  for (const script of scripts) {
    const here = occurrencesIn(analysis.of(script)).filter((each) => each.name === name);
    found.push(here.map((each) => ({ ...each, script })));
    // Any other script that sources the definition may use it too.
    if (here.some(({ isDefinition }) => isDefinition)) for (const each of sources.relatedTo(script)) scripts.add(each);
  }
  return found.flat();
}

export function definition(analysis: Analysis, offset: number): Location[] {
  const include = analysis.script.includes.find((each) => touches(each, offset));
  const file = include && analysis.sources.targetOf(include);
  if (file) return [{ uri: file.uri, range: file.range({ start: 0, end: 0 }) }];
  const name = occurrenceAt(analysis, offset)?.name;
  const found = name === undefined ? [] : findAll(analysis, name).filter(({ isDefinition }) => isDefinition);
  // Every assignment defines a variable, so show only the first in each file.
  const isShown = (each: ScriptOccurrence, index: number): boolean =>
    !name?.startsWith('$') || found[index - 1]?.script !== each.script;
  return found.filter(isShown).map(toLocation);
}

export function references(analysis: Analysis, offset: number, includeDeclaration: boolean): Location[] {
  const name = occurrenceAt(analysis, offset)?.name;
  const found = name === undefined ? [] : findAll(analysis, name);
  return found.filter(({ isDefinition }) => includeDeclaration || !isDefinition).map(toLocation);
}

export function prepareRename(analysis: Analysis, offset: number): { range: Range; placeholder: string } {
  const found = renamable(analysis, offset);
  return { range: analysis.script.range(found), placeholder: splitName(found.name)[1].replace('$', '') };
}

export function rename(analysis: Analysis, offset: number, typed: string): WorkspaceEdit {
  const { name } = renamable(analysis, offset);
  const isVariable = name.startsWith('$');
  const newText = isVariable ? typed.replace(/^\$/, '') : typed;
  if (!(isVariable ? /^[A-Za-z_]\w*$/ : /^\w[\w.-]*$/).test(newText)) {
    throw refusal(`"${typed}" cannot be the name of a ${isVariable ? 'variable' : 'command'}.`);
  }
  const isTaken = isVariable
    ? describeBuiltIn(`$${newText}`) !== undefined || findAll(analysis, `$${newText}`).length > 0
    : analysis.table.exact(splitName(name)[0], newText) !== undefined;
  if (isTaken && newText !== splitName(name)[1].replace('$', '')) throw refusal(`The name "${typed}" is taken.`);

  const changes: NonNullable<WorkspaceEdit['changes']> = {};
  for (const each of findAll(analysis, name))
    (changes[each.script.uri] ??= []).push({ range: each.script.range(each), newText });
  return { changes };
}

function renamable(analysis: Analysis, offset: number): Occurrence {
  const found = occurrenceAt(analysis, offset);
  if (!found) throw refusal('Only commands and variables that a script defines can be renamed.');
  return found;
}

function refusal(message: string): Error {
  return new ResponseError(LSPErrorCodes.RequestFailed, message);
}

/** A variable's range includes its `$`, if it is written with one. */
function toLocation({ script, start, end }: ScriptOccurrence): Location {
  return { uri: script.uri, range: script.range({ start: script.text[start - 1] === '$' ? start - 1 : start, end }) };
}
