// RFC 3561 §10. Times are in nanoseconds.
export const NODE_TRAVERSAL_TIME = 40e6;
export const NET_DIAMETER = 35;
export const NET_TRAVERSAL_TIME = 2 * NODE_TRAVERSAL_TIME * NET_DIAMETER;
export const PATH_DISCOVERY_TIME = 2 * NET_TRAVERSAL_TIME;
export const ALLOWED_HELLO_LOSS = 2;
export const RREQ_RETRIES = 2;
/** Of requests that a node starts, and of errors, in a second. */
export const RATE_LIMIT = 10;
export const TIMEOUT_BUFFER = 2;
export const TTL_START = 1;
export const TTL_INCREMENT = 2;
export const TTL_THRESHOLD = 7;
/** Neighbours that pass a broadcast on at once would collide (RFC 5148). */
export const MOST_JITTER = 10e6;
