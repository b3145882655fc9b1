// Writes binary data as base64, with a decoder that needs no global but the typed arrays.

/** Below this, a list of numbers is shorter than the decoder. */
export const MIN_BASE64_BYTES = 256;

export const toBase64 = ({ buffer, byteOffset, byteLength }: ArrayBufferView): string =>
  Buffer.from(buffer, byteOffset, byteLength).toString("base64");

/**
 * The code of `(text, length, width) => Uint8Array`. Numbers of `width` bytes are little-endian in the text,
 * and are turned round on a big-endian machine.
 */
export const DECODER = `function (text, length, width) {
  var digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/", bytes = new Uint8Array(length);
  var flip = new Uint8Array(new Uint16Array([1]).buffer)[1] * (width - 1);
  for (var read = 0, written = 0, bits = 0, count = 0; written < length;) {
    bits = bits << 6 | digits.indexOf(text[read++]);
    if ((count += 6) > 7) bytes[written++ ^ flip] = bits >> (count -= 8);
  }
  return bytes;
}`.replace(/\n\s*/g, " ");

export const DECODER_GLOBALS: readonly string[] = ["Uint8Array", "Uint16Array"];
