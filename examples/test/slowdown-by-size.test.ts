import { expect, test } from "vitest";
import { sandbox } from "../../packages/cli/test/command.js";
import { runExample } from "./run-example.js";

test("slowdown-by-size shows that DCTCP's short queues help small transfers", async () => {
  const { cwd, read } = sandbox();
  const output = await runExample("tcp/slowdown-by-size", `${cwd}/out`);
  const rows = [...output.matchAll(/^(.*kB) +([\d.]+) +([\d.]+)$/gm)].map(([, size, cubic, dctcp]) => ({
    size,
    cubic: Number(cubic),
    dctcp: Number(dctcp),
  }));
  expect([rows.length, rows[0].size, rows[5].size]).toEqual([6, "up to 3 kB", "over 300 kB"]);
  expect(output).not.toContain("warning");
  for (const { cubic, dctcp } of rows) expect(Math.min(cubic, dctcp)).toBeGreaterThan(1);
  // Alizadeh and others, 2010: small transfers no longer wait behind large ones, and those lose little.
  for (const { cubic, dctcp } of rows.slice(0, 3)) expect(cubic / dctcp).toBeGreaterThan(2);
  expect(rows[5].dctcp / rows[5].cubic).toBeLessThan(1.3);
  expect(read("out/report.html")).toContain('"sizeClass":{');
});
