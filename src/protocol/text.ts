export const TEXT_REQUEST = 'giantword/text';

export interface TextArguments {
  expression: string;
  frameId?: number;
}

export interface TextReply {
  /** All of a string, with no quotes. Only bytes that are no characters are escaped. */
  text: string;
}
