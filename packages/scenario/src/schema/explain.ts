import { closest, distance } from "fastest-levenshtein";
import type * as z from "zod";
import { type Problem, quote, type ScenarioPath } from "../problem.js";
import { choiceSpeltAs, valueSpeltAs } from "./spelling.js";

/** A problem, and whether it is with a key and not with its value. */
export interface Finding extends Problem {
  readonly isAboutKey?: boolean;
  /** What the value is merely another spelling of. */
  readonly meant?: unknown;
}

/** Enough for every entry of a very long list to be spelt another way. */
const MOST_EXPLAINED = 1_000_000;

const KINDS: Readonly<Record<string, string>> = {
  object: "a mapping",
  array: "a list",
  string: "text",
  boolean: "true or false",
};

/** The one of `known` that `word` is probably a misspelling of. */
export function likelyMeant(word: string, known: readonly string[]): string | undefined {
  if (known.length === 0 || word.length > 200) return undefined;
  const nearest = known.find((other) => other.toLowerCase() === word.toLowerCase()) ?? closest(word, known);
  const edits = distance(word.toLowerCase(), nearest.toLowerCase());
  return edits <= 2 && edits < word.length ? nearest : undefined;
}

function valueAt(root: unknown, path: ScenarioPath): unknown {
  return path.reduce((value, step) => (value as Record<string | number, unknown> | undefined)?.[step], root);
}

function listOf(words: readonly unknown[]): string {
  return words.length > 1 ? `${words.slice(0, -1).join(", ")} or ${words.at(-1)}` : String(words[0]);
}

function choicesOf(issue: z.core.$ZodIssue): readonly unknown[] | undefined {
  if (issue.code === "invalid_value") return issue.values;
  return issue.code === "invalid_union" && "options" in issue
    ? issue.options?.filter((option) => option !== undefined)
    : undefined;
}

function explainIssue(issue: z.core.$ZodIssue, root: unknown, base: ScenarioPath): Finding[] {
  const path = [...base, ...(issue.path as ScenarioPath)];
  // A word may stand for the mapping that has it as its type.
  if (path.at(-1) === "type" && typeof valueAt(root, path.slice(0, -1)) === "string") path.pop();
  const value = valueAt(root, path);
  if (issue.code === "unrecognized_keys") {
    const known = issue.message.split(" ").filter((key) => key !== "$schema");
    return issue.keys.map((key) => {
      const meant = likelyMeant(key, known);
      const advice = meant ? `did you mean ${quote(meant)}?` : `the keys here are ${known.join(", ")}`;
      return { path: [...path, key], message: `unknown key; ${advice}`, isAboutKey: true };
    });
  }
  const choices = choicesOf(issue);
  if (value === undefined && path.length > 0) {
    return [{ path, message: choices ? `is missing; write ${listOf(choices)}` : "is missing" }];
  }
  if (choices)
    return [
      {
        path,
        message: `must be ${listOf(choices)}, not ${quote(value)}`,
        meant: choiceSpeltAs(value, choices),
      },
    ];
  if (issue.code === "invalid_union" && issue.errors.length > 0) {
    // Our unions list the scalar form first, and the list or mapping last.
    const isScalar = typeof value !== "object" || value === null || issue.message !== "";
    const attempt = issue.errors.at(isScalar ? 0 : -1) ?? [];
    return attempt.flatMap((inner) => explainIssue(inner, root, path));
  }
  const kind = issue.code === "invalid_type" ? KINDS[issue.expected] : undefined;
  const meant = issue.code === "invalid_type" ? valueSpeltAs(value, issue.expected) : undefined;
  return [
    { path, message: issue.message || `must be ${kind ?? "something else"}, not ${quote(value)}`, meant },
  ];
}

/** Puts zod's issues into our words. It must have parsed with empty default messages. */
export function explain(issues: readonly z.core.$ZodIssue[], root: unknown): Finding[] {
  const findings = issues.slice(0, MOST_EXPLAINED).flatMap((issue) => explainIssue(issue, root, []));
  // A value can fail two checks that have one message, and a misspelt key explains a missing one.
  const distinct = new Map(findings.map((finding) => [JSON.stringify(finding.path), finding]));
  return [...distinct.values()].sort((a, b) => Number(b.isAboutKey ?? false) - Number(a.isAboutKey ?? false));
}
