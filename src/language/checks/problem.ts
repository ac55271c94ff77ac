import type { Span } from '../syntax/lines.ts';

export interface Fix extends Span {
  title: string;
  /** What takes the place of the span. */
  text: string;
}

export interface Problem extends Span {
  code: string;
  message: string;
  /** An error, unless it says otherwise. */
  severity?: 'warning' | 'notice';
  fixes?: Fix[];
}

export function replacement(span: Span, text: string): Fix {
  return { ...span, text, title: `Change to "${text}"` };
}
