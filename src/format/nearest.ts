import { distance } from 'fastest-levenshtein';

const LONGEST_WORD = 64;

/** The choice that `word` is most likely a slip for, if any is close. */
export function nearest(word: string, choices: string[]): string | undefined {
  if (word.length > LONGEST_WORD) return undefined;
  const typed = word.toLowerCase();
  const sorted = (text: string): string => Array.from(text).sort().join('');
  let [best, least] = [undefined as string | undefined, Math.min(Math.floor(word.length / 3), 3) + 0.5];
  for (const choice of choices) {
    if (Math.abs(choice.length - word.length) > least) continue;
    const edits = distance(typed, choice.toLowerCase());
    // Two letters that have changed places are one slip, and a likely one.
    const cost = edits === 2 && sorted(typed) === sorted(choice.toLowerCase()) ? 0.9 : edits;
    if (cost < least) [best, least] = [choice, cost];
  }
  return best;
}
