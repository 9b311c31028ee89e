import { existsSync, readFileSync } from "node:fs";

/** What a resolver takes for a name. */
const HOST_NAME = /^\w[\w.-]*$/;

/** The text of /etc/hosts with these names first. The machine's own entries follow, but for those that would give a name a second meaning. */
export function hostsFileWith(addresses: ReadonlyMap<string, readonly string[]>): string {
  const named = [...addresses].filter(([name]) => HOST_NAME.test(name));
  const taken = new Set(named.map(([name]) => name.toLowerCase()));
  const machine = existsSync("/etc/hosts") ? readFileSync("/etc/hosts", "utf8") : "";
  const kept = machine.split("\n").flatMap((line) => {
    const [address, ...names] = line.replace(/#.*/, "").trim().split(/\s+/);
    const free = names.filter((name) => !taken.has(name.toLowerCase()));
    return free.length > 0 ? [[address, ...free].join(" ")] : [];
  });
  return [...named.flatMap(([name, own]) => own.map((address) => `${address} ${name}`)), ...kept, ""].join(
    "\n",
  );
}

/** The machine's proxy cannot be reached from inside, so programs are told not to use it. */
export function withoutProxy(environment: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return Object.fromEntries(
    Object.entries(environment).filter(([name]) => !/^(https?|all|ftp)_proxy$/i.test(name)),
  );
}
