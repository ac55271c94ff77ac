// Mocha loads this for every suite. A process that crashes leaves its core dump in its working folder, which it
// inherits from the test that started it, so no test runs in the checkout.
import { scratchFolder } from './programs.js';

export const mochaHooks = { beforeAll: () => process.chdir(scratchFolder()) };
