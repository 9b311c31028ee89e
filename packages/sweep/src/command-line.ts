import type { Plan } from "./plan.js";

function quoted(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** The command that repeats a sweep on its scenario, saved as `scenario.json`. Undefined if the command cannot say it. */
export function commandFor({ subject, parameterNames, runs }: Plan): string | undefined {
  const lists = parameterNames.map((name) => [
    ...new Set(runs.map(({ parameters }) => String(parameters[name]))),
  ]);
  if (!("scenario" in subject) || lists.flat().some((value) => value.includes(","))) return undefined;
  return [
    "packetloom sweep scenario.json",
    ...parameterNames.map((name, at) => `--vary ${quoted(`${name}=${lists[at]?.join(",")}`)}`),
    `--runs ${new Set(runs.map(({ run }) => run)).size} --out sweep`,
  ].join(" ");
}
