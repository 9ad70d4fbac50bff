// Runs in fetch.html, the one document that may reach another server. It makes a single GET.

export interface Order {
  address: string;
  mostBytes: number;
}

export type Fetched = { blob: Blob } | { status: number } | { fault: "large" | "unreachable" };

async function get({ address, mostBytes }: Order): Promise<Fetched> {
  const response = await fetch(address, { referrerPolicy: "no-referrer", cache: "no-store" });
  if (!response.ok || !response.body) return { status: response.status };
  if (Number(response.headers.get("content-length")) > mostBytes) return { fault: "large" };
  const [reader, chunks] = [response.body.getReader(), [] as BlobPart[]];
  for (let size = 0; size <= mostBytes; ) {
    const { done, value } = await reader.read();
    if (done) return { blob: new Blob(chunks) };
    chunks.push(value);
    size += value.length;
  }
  return { fault: "large" };
}

self.onmessage = async ({ data, origin, source, ports }: MessageEvent<Order>) => {
  if (origin !== location.origin || source !== parent) return;
  self.onmessage = null;
  ports[0]?.postMessage(await get(data).catch((): Fetched => ({ fault: "unreachable" })));
};
