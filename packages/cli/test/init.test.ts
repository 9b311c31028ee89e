import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sandbox } from "./command.js";

test.each(["dumbbell", "wifi", "ad-hoc", "data-centre", "wan"])(
  "the starter %s points at the schema, and runs with no warning",
  (name) => {
    const { run, read, cwd } = sandbox();
    expect(run("init", name).stdout).toMatch(`Wrote ${name}.yaml. Run it with: packetloom `);
    const [, schema] = /^# yaml-language-server: \$schema=(.*)/.exec(read(`${name}.yaml`));
    expect(JSON.parse(readFileSync(join(cwd, schema), "utf8")).properties).toHaveProperty("stop");
    expect(run("run", `${name}.yaml`, "--json", "r.json")).toMatchObject({ status: 0, stderr: "" });
    const { flows } = JSON.parse(read("r.json"));
    expect(flows.length).toBeGreaterThan(0);
    for (const { rxPackets, txPackets } of flows.slice(0, 3))
      expect(rxPackets / txPackets).toBeGreaterThan(0.5);
  },
);

test("init replaces no file, and takes other spellings", () => {
  const { run, read, cwd } = sandbox({ "dumbbell.yaml": "mine" });
  expect(run("init")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("dumbbell.yaml is there already"),
  });
  expect(read("dumbbell.yaml")).toBe("mine");
  expect(run("init", "DataCenter", "--out", "my net.yaml").stdout).toContain("packetloom run 'my net.yaml'");
  expect(run("init", "mine").stderr).toContain("choose one of dumbbell, wifi, ad-hoc, data-centre, wan");
  expect(existsSync(join(cwd, "mine.yaml"))).toBe(false);
});
