import fc from 'fast-check';

/** Seeded, so that a failure is the same on every machine. */
export function forAll(...arbitrariesThenCheck) {
  fc.assert(fc.property(...arbitrariesThenCheck), { seed: 8, numRuns: 300 });
}
