/** Why a packet was dropped. Your own models may use other words. */
export type DropReason =
  | "no-route"
  | "ttl-expired"
  | "queue-full"
  | "interface-down"
  | "route-error"
  | "error-model"
  | "link-down"
  | "too-big"
  | "malformed"
  | "unknown-protocol"
  | (string & Record<never, never>);
