import type { Family } from '../family.ts';

export const exceptions: Family = { handlers: { setExceptionBreakpoints: () => ({ breakpoints: [] }) } };
