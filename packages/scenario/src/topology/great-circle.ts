import type { Time } from "@packetloom/core";

/** A place on the Earth, in degrees north and east. */
export interface Place {
  readonly latitude: number;
  readonly longitude: number;
}

const MEAN_EARTH_RADIUS_KM = 6371;
/** Light in glass covers 200 km in a millisecond. */
const NANOSECONDS_PER_KM = 5000;
const RADIANS = Math.PI / 180;

/** How long light in a fibre takes along the shortest way over the Earth, by the haversine formula. */
export function greatCircleDelay(one: Place, other: Place): Time {
  const haversine = (degrees: number): number => Math.sin((degrees * RADIANS) / 2) ** 2;
  const narrowing = Math.cos(one.latitude * RADIANS) * Math.cos(other.latitude * RADIANS);
  const share =
    haversine(other.latitude - one.latitude) + narrowing * haversine(other.longitude - one.longitude);
  const angle = 2 * Math.asin(Math.sqrt(Math.min(1, share)));
  return Math.round(angle * MEAN_EARTH_RADIUS_KM * NANOSECONDS_PER_KM) as Time;
}
