/** Ends the main thread's task, so that a long start does not hold up input. A timer would crawl in a hidden tab. */
export function pause(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(undefined);
  return new Promise((resolve) => {
    port1.onmessage = resolve;
  });
}
