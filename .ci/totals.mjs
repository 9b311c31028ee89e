// Prints the closing line: totals.mjs VITEST_REPORT TEST_EXIT_STATUS FAILED_STEPS
import { readFileSync } from "node:fs";

const [path, status, failedSteps] = process.argv.slice(2);
const { numPassedTests = 0, numFailedTests = 0 } = JSON.parse(readFileSync(path, "utf8") || "{}");
// A run can fail outside any test, as when a file does not load. That and each failed step count as one.
const failed = Math.max(numFailedTests, status === "0" ? 0 : 1) + Number(failedSteps);
console.log(`${numPassedTests} passed, ${failed} failed`);
process.exitCode = failed === 0 && numPassedTests > 0 ? 0 : 1;
