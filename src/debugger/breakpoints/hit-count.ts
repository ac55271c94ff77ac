/** GDB keeps the number of hits to ignore in an `int`. */
const FOR_EVER = 2 ** 31 - 1;

/** Given the number of hits so far, returns how many to ignore before the next stop. */
export type HitRule = (hits: number) => number;

const RULES: Record<string, (n: number) => HitRule> = {
  '==': (n) => (hits) => (hits < n ? n - 1 - hits : FOR_EVER),
  '>=': (n) => (hits) => Math.max(n - 1 - hits, 0),
  '>': (n) => (hits) => Math.max(n - hits, 0),
  '<=': (n) => (hits) => (hits < n ? 0 : FOR_EVER),
  '<': (n) => (hits) => (hits < n - 1 ? 0 : FOR_EVER),
  '%': (n) => (hits) => n - 1 - (hits % n),
};

export function parseHitCondition(text = '>= 1'): HitRule {
  const [, operator = '==', digits] = /^(==|[<>]=?|%)?\s*(\d+)$/.exec(text) ?? [];
  const count = Number(digits);
  const rule = RULES[operator];
  if (rule && count < FOR_EVER && (count > 0 || operator.startsWith('>'))) return rule(count);
  throw new Error(
    `"${text}" is not a hit count. Write 4 for the fourth hit, >= 4 from then on, or % 4 for every fourth.`,
  );
}
