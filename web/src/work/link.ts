// A work as the part of an address after its `#`, which a browser sends to no server.

import { fromBase64 } from "../engine/engine.ts";
import { type Work, workOf } from "./work.ts";

/** A short link can unpack to far more than a page could hold. */
const MOST_BYTES = 16 << 20;

export interface Link {
  work: Work;
  /** Present if one view is to be shown alone: the number of its item, or "first". */
  embed?: number | "first";
}

export async function linkTo(work: Work, embed?: number): Promise<string> {
  const packed = new Blob([JSON.stringify(work)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const text = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const safe = text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `${location.href.split("#")[0]}#work=${safe}${embed === undefined ? "" : `&item=${embed}&embed`}`;
}

/** Null if the address has no work in it. Throws if the work is damaged. */
export async function readLink(hash: string): Promise<Link | null> {
  const parts = new URLSearchParams(hash.slice(1));
  const packed = parts.get("work");
  if (packed === null) return null;
  let size = 0;
  const capped = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, next) {
      size += chunk.length;
      if (size > MOST_BYTES) next.error(new RangeError("the link is too large"));
      else next.enqueue(chunk);
    },
  });
  const bytes = new Blob([fromBase64(packed.replaceAll("-", "+").replaceAll("_", "/"))]).stream();
  const work = workOf(
    await new Response(bytes.pipeThrough(new DecompressionStream("deflate")).pipeThrough(capped)).json(),
  );
  return { work, embed: parts.has("embed") ? (parts.has("item") ? Number(parts.get("item")) : "first") : undefined };
}
