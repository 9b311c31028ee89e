/**
 * Gives a class a read-only property that `get` supplies, and may make on first use. To TypeScript it stays a
 * declared field, since an accessor would keep a subclass from having a field of that name.
 */
export function madeWhenRead<Owner extends object, Name extends keyof Owner>(
  prototype: Owner,
  name: Name,
  get: (this: Owner) => Owner[Name],
): void {
  Object.defineProperty(prototype, name, {
    get,
    set(this: Owner, value: unknown): void {
      Object.defineProperty(this, name, { value, writable: true, enumerable: true });
    },
  });
}
