import * as z from 'zod/mini';
import { nearest } from '../../format/nearest.ts';
import { SCHEMAS } from '../schema.ts';
import { invalid } from '../validate.ts';
import { NOT_HONOURED, PEER_SCHEMA, REFUSED, type PeerConfig } from './schema.ts';

/** Editors keep these for themselves, and pass them on all the same. */
const EDITORS_KEYS = [
  ...['name', 'type', 'request', 'preLaunchTask', 'postDebugTask', 'preRestartTask', 'postRestartTask'],
  ...['presentation', 'internalConsoleOptions', 'debugServer', 'serverReadyAction', 'suppressMultipleSessionWarning'],
  ...['linux', 'osx', 'windows', 'label', 'adapter'],
];

const SHAPE: Partial<Record<string, z.ZodMiniType>> = PEER_SCHEMA.shape;
const KNOWN = [...Object.keys({ ...SCHEMAS.launch.shape, ...SCHEMAS.attach.shape, ...SHAPE }), ...EDITORS_KEYS];

const INSTEAD: Partial<Record<string, string>> = {
  deploySteps: 'Move them to a "preLaunchTask"',
};

/** Returns a warning for each key that will have no effect. Throws for one that must not be passed over. */
export function judgeKeys(given: PeerConfig): string[] {
  const { MIMode = 'gdb' } = given;
  if (!/^(gdb)?$/i.test(MIMode)) throw invalid(`"MIMode" is "${MIMode}", but Giantword only drives GDB`);
  return Object.keys(given).flatMap((key) => {
    if (!KNOWN.includes(key)) return key.startsWith('_') ? [] : unknown(key);
    const schema = SHAPE[key];
    const fate = schema && asksForSomething(key, given) && z.globalRegistry.get(schema)?.description;
    if (fate === REFUSED) {
      throw invalid(
        `"${key}" is not supported, and without it the wrong thing would be debugged. ${INSTEAD[key] ?? ''}`,
      );
    }
    return fate === NOT_HONOURED ? `"${key}" is not supported, and is ignored.` : [];
  });
}

function unknown(key: string): string {
  const match = nearest(key, KNOWN);
  return `"${key}" is unknown, and is ignored.${match ? ` Did you mean "${match}"?` : ''}`;
}

/** Generated configurations spell out their defaults. */
function asksForSomething(key: string, given: PeerConfig): boolean {
  const { symbolLoadInfo, hardwareBreakpoints } = given;
  if (key === 'symbolLoadInfo') return symbolLoadInfo?.loadAll === false || Boolean(symbolLoadInfo?.exceptionList);
  return key === 'hardwareBreakpoints' ? hardwareBreakpoints?.require === true : isSet(given[key]);
}

export function isSet(value: unknown): boolean {
  return typeof value === 'object' && value !== null ? Object.keys(value).length > 0 : Boolean(value);
}
