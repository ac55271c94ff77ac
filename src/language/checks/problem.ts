import type { Span } from '../syntax/lines.ts';

export interface Fix extends Span {
  title: string;
  /** The replacement text. */
  text: string;
}

export interface Problem extends Span {
  code: string;
  message: string;
  /** Defaults to an error. */
  severity?: 'warning' | 'notice';
  fixes?: Fix[];
}

export function replacement(span: Span, text: string): Fix {
  return { ...span, text, title: `Change to "${text}"` };
}
