/** A model breaks rules that the simulator relies on. The message has a line for each. */
export class ConformanceError extends Error {
  override readonly name = "ConformanceError";
  /** The rules that it breaks. */
  readonly rules: readonly string[];

  constructor(kind: string, faults: readonly (readonly [rule: string, detail: string])[]) {
    super(
      [
        `this ${kind} breaks ${faults.length} rule(s):`,
        ...faults.map(([rule, detail]) => `- ${rule}: ${detail}`),
      ].join("\n"),
    );
    this.rules = faults.map(([rule]) => rule);
  }
}

/** Tries every rule, which throws if it is broken, and then throws for all of those. */
export function checkRules(kind: string, rules: Readonly<Record<string, () => void>>): void {
  const faults = Object.entries(rules).flatMap(([rule, check]): [string, string][] => {
    try {
      check();
      return [];
    } catch (error) {
      return [[rule, error instanceof Error ? error.message : String(error)]];
    }
  });
  if (faults.length > 0) throw new ConformanceError(kind, faults);
}

export function demand(isSo: boolean, otherwise: string): void {
  if (!isSo) throw new Error(otherwise);
}

export function demandSame(found: unknown, wanted: unknown, what: string): void {
  const [got, expected] = [found, wanted].map((value) => JSON.stringify(value) ?? "nothing") as [
    string,
    string,
  ];
  demand(
    got === expected,
    expected.length > 60 ? `${what} differ` : `${what}: ${got.slice(0, 60)}, and not ${expected}`,
  );
}

/** The rule that every model has. */
export function repeatable(trial: () => unknown): Record<string, () => void> {
  return { "the same seed gives the same result": () => demandSame(trial(), trial(), "two runs") };
}
