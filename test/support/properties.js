import fc from 'fast-check';

const { PROPERTY_SEED = 8, PROPERTY_RUNS = 300 } = process.env;

/** Seeded, so that a failure is the same on every machine. */
export function forAll(...arbitrariesThenCheck) {
  fc.assert(fc.property(...arbitrariesThenCheck), { seed: Number(PROPERTY_SEED), numRuns: Number(PROPERTY_RUNS) });
}
