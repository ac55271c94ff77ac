import { writeFileSync } from 'node:fs';
import Mocha from 'mocha';

/** Mocha's usual report, with the totals also written as JSON to the file in the `totals` option. */
export default class CountingReporter extends Mocha.reporters.Spec {
  constructor(runner, options) {
    super(runner, options);
    runner.once('end', () => writeFileSync(options.reporterOption.totals, JSON.stringify(runner.stats)));
  }
}
