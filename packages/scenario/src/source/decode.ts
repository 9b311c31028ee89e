import { encodingOf } from "@packetloom/core";
import { errorAt, SCENARIO_LIMITS, TOO_LARGE } from "./source.js";

function tidy(text: string): string {
  return text.replace(/^\ufeff+/, "").replace(/\r+\n|\r/g, "\n");
}

function decodeBytes(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const text = tidy(new TextDecoder(encoding).decode(bytes));
    const message = `this is not valid ${encoding.toUpperCase()}; save the file as UTF-8`;
    throw errorAt(text, Math.max(0, text.indexOf("\ufffd")), message);
  }
}

/** A file's text, with no byte-order mark and with LF line ends. */
export function decode(content: string | Uint8Array): string {
  if (content.length > SCENARIO_LIMITS.fileBytes) throw errorAt("", 0, TOO_LARGE);
  const text = tidy(typeof content === "string" ? content : decodeBytes(content));
  if (text.includes("\0"))
    throw errorAt(text, text.indexOf("\0"), "this is not text; save the file as UTF-8");
  return text;
}
