import type { NumberFormat, SetFormatArguments } from '../protocol/formats.ts';

/** The formats that the user has chosen. They outlast stops and restarts. */
export class FormatChoices {
  forAll: NumberFormat = 'natural';
  private readonly byExpression = new Map<string, NumberFormat>();

  choose({ format, expression }: SetFormatArguments): void {
    if (expression === undefined) this.forAll = format ?? 'natural';
    else if (format) this.byExpression.set(expression, format);
    else this.byExpression.delete(expression);
  }

  for(expression: string): NumberFormat | undefined {
    return this.byExpression.get(expression);
  }
}
