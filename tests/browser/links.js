// A link's format as docs/sharing.md gives it, written with no code of the page's.

import { deflateSync, inflateSync } from "node:zlib";

export const packed = (bytes) => {
  const data = deflateSync(bytes).toString("base64url");
  return `#job=1.${data.length}.${data}z`;
};
export const unpacked = (hash) => inflateSync(Buffer.from(hash.split(".")[2].slice(0, -1), "base64url"));
