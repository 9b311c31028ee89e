import { ErrorRateModel } from "./error-rate-model.js";
import type { WifiRate } from "./rate.js";

/** How many wrong paths lie at each distance from the right one. */
type Spectrum = readonly (readonly [distance: number, paths: number])[];

function spectrum(first: number, step: number, paths: readonly number[], period: number): Spectrum {
  return paths.map((count, at) => [first + step * at, count / period]);
}

/** Of the code with generators 133 and 171 and its punctured forms, for each data bit (Haccoun and Bégin, 1989). */
const CONVOLUTIONAL: ReadonlyMap<number, Spectrum> = new Map([
  [1 / 2, spectrum(10, 2, [11, 38, 193, 1331, 7275], 1)],
  [2 / 3, spectrum(6, 1, [1, 16, 48, 158, 642, 2435], 2)],
  [3 / 4, spectrum(5, 1, [8, 31, 160, 892, 4512], 3)],
  [5 / 6, spectrum(4, 1, [14, 69, 654, 4996], 5)],
]);

/** The squared distances between CCK's code words, for each bit (Heegard and others, 2001). */
const CCK_4_BITS = spectrum(16, 16, [14, 1], 4);
const CCK_8_BITS = spectrum(8, 4, [24, 16, 174, 16, 24, 0, 1], 8);

/** The chance that a standard normal variable exceeds √`square`, to within 0.3% (Börjesson and Sundberg, 1979). */
function normalTail(square: number): number {
  return (
    Math.exp(-square / 2) /
    (Math.sqrt(2 * Math.PI) * (0.661 * Math.sqrt(square) + 0.339 * Math.sqrt(square + 5.51)))
  );
}

/** The chance that most of `distance` bits are wrong, each with the chance `wrong`. A tie counts half. */
function majorityWrong(distance: number, wrong: number): number {
  let sum = 0;
  let ways = 1;
  for (let count = distance; 2 * count >= distance; count--) {
    sum += (2 * count === distance ? 0.5 : 1) * ways * wrong ** count * (1 - wrong) ** (distance - count);
    ways *= count / (distance - count + 1);
  }
  return sum;
}

function spreadErrorRate(bits: number, snr: number): number {
  // A million symbols a second are spread over 22 MHz.
  const perBit = (22 * snr) / bits;
  if (bits === 1) return Math.exp(-perBit) / 2;
  // Ferrari and Corazza, 2004.
  if (bits === 2)
    return (
      ((Math.SQRT2 + 1) / Math.sqrt(8 * Math.PI * Math.SQRT2 * perBit)) * Math.exp(-(2 - Math.SQRT2) * perBit)
    );
  // A chip has twice the ratio of the channel, and differential detection costs that factor again.
  let sum = 0;
  for (const [distance, words] of bits === 4 ? CCK_4_BITS : CCK_8_BITS)
    sum += words * normalTail((distance * snr) / 2);
  return sum;
}

/**
 * The default model, for white noise. OFDM has the expurgated union bound for bit-interleaved coded modulation with
 * soft decisions (Caire, Taricco and Biglieri, 1998), and 1024-QAM the bound for hard decisions, which asks 3.5 dB more.
 */
export class UnionBoundErrorRateModel extends ErrorRateModel {
  override bitErrorRate({ format, modulationBits: bits, codingRate }: WifiRate, snr: number): number {
    if (format === "dsss") return Math.min(0.5, spreadErrorRate(bits, snr));
    const margin = bits === 1 ? 2 * snr : (3 * snr) / (2 ** bits - 1);
    // With Gray coding, the mean number of nearest points that differ in a given bit.
    const neighbours = bits === 1 ? 1 : (4 / bits) * (1 - 2 ** (-bits / 2));
    let sum = 0;
    for (const [distance, paths] of CONVOLUTIONAL.get(codingRate) as Spectrum) {
      sum +=
        paths *
        (bits < 10
          ? neighbours ** distance * normalTail(distance * margin)
          : majorityWrong(distance, neighbours * normalTail(margin)));
      if (sum >= 0.5) return 0.5;
    }
    return sum;
  }
}
