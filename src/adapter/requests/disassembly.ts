import type { Family } from '../family.ts';

export const disassembly: Family = { handlers: {} };
