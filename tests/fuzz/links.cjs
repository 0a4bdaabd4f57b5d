// The fuzz target for links and files of progress. `npm run fuzz links` bundles their code, and runs this.

const assert = require("node:assert/strict");
const { deflateRawSync } = require("node:zlib");
const { decodeLink, encodeLink, lessonPlace, LinkError } = require("../../target/fuzz/permalink.cjs");
const { decodeProgress, encodeProgress, ProgressError } = require("../../target/fuzz/progress.cjs");

/** A fragment with the right checksum, which a fuzzer would never guess. */
function sealed(bytes) {
  const data = bytes.toString("base64url");
  const hash = Buffer.from(data).reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5);
  return `v2.${data}.${(hash >>> 0).toString(16).padStart(8, "0")}`;
}

/** An input is either refused in words, or read as something that can be written and read again. */
function roundTrip(input, decode, encode, Refusal) {
  let decoded;
  try {
    decoded = decode(input);
  } catch (error) {
    return assert.ok(error instanceof Refusal, error);
  }
  assert.equal(encode(decode(encode(decoded))), encode(decoded));
}

exports.fuzz = (bytes) => {
  const text = bytes.toString();
  assert.match(lessonPlace(text)?.id ?? "", /^[^\s<>"&#/]*$/);
  for (const fragment of [text, sealed(bytes), sealed(deflateRawSync(bytes))])
    roundTrip(fragment, decodeLink, encodeLink, LinkError);
  roundTrip(text, decodeProgress, encodeProgress, ProgressError);
};
