import type { TextSpan } from '../syntax/lines.ts';

export interface Fix extends TextSpan {
  title: string;
  /** The replacement text. */
  text: string;
}

export interface Problem extends TextSpan {
  code: string;
  message: string;
  /** Defaults to an error. */
  severity?: 'warning' | 'notice';
  fixes?: Fix[];
}

export function replacement(span: TextSpan, text: string): Fix {
  return { ...span, text, title: `Change to "${text}"` };
}
