import { readFileSync } from "node:fs";

/** The settings that forbid user namespaces: each one's value when it does, and a value that allows them. */
const SWITCHES = [
  ["user.max_user_namespaces", "0", "15000"],
  ["kernel.unprivileged_userns_clone", "0", "1"],
  ["kernel.apparmor_restrict_unprivileged_userns", "1", "0"],
] as const;

function setting(name: string): string | undefined {
  try {
    return readFileSync(`/proc/sys/${name.replace(".", "/")}`, "utf8").trim();
  } catch {
    return undefined;
  }
}

/** Why the system refused a namespace, as far as that can be told, and the cure. */
export function explainRefusal(refusal: string, program: string): string {
  const found = SWITCHES.filter(([name, forbidding]) => setting(name) === forbidding);
  const cures = found.map(([name, , allowing]) => `To allow them, run: sudo sysctl -w ${name}=${allowing}`);
  const apparmor = `an AppArmor profile with the rule "userns," for ${program}`;
  if (found.some(([name]) => name.includes("apparmor")))
    cures.push(`Or allow this program alone, by ${apparmor}.`);
  if (found.length === 0)
    cures.push(
      "In Docker, start the container with --security-opt seccomp=unconfined --security-opt apparmor=unconfined.",
      `On Ubuntu 24.04 and later, run sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0, or add ${apparmor}.`,
    );
  return [`this system forbids user namespaces (${refusal}).`, ...cures].join("\n");
}
