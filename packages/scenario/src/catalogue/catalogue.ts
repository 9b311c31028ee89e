import type * as z from "zod";
import { variants } from "../schema/variants.js";
import type { Entries, Kind, ModelSet, Section } from "./entries.js";

/** Every model that one scenario can name. */
export class Catalogue {
  readonly #sets: readonly ModelSet[];

  constructor(sets: readonly ModelSet[]) {
    this.#sets = sets;
  }

  get sections(): Section[] {
    return this.#sets.flatMap(({ section }) => section ?? []);
  }

  names(kind: Kind): string[] {
    return this.#sets.flatMap((set) => Object.keys(set[kind] ?? {}));
  }

  get<Of extends Kind>(kind: Of, name: string): Entries[Of] {
    for (const set of this.#sets) {
      const entries = set[kind] as Record<string, Entries[Of]> | undefined;
      if (entries !== undefined && Object.hasOwn(entries, name)) return entries[name] as Entries[Of];
    }
    throw new Error(`${name} is a plug-in's; give the simulation the scenario's plugins`);
  }

  /** The {@link variants} of a kind of model. */
  schema<Spec>(kind: Kind, tag: string, common: z.ZodRawShape = {}, usual?: string): z.ZodType<Spec> {
    const table = this.names(kind).map((name) => [name, { fields: this.get(kind, name).fields(this) }]);
    return variants(tag, Object.fromEntries(table), common, usual);
  }
}
