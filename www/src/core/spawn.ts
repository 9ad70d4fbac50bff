// Starts a worker that obeys the page's content security policy.

import address from "./worker.ts?worker&url";

// A worker from an address takes its policy from the server's headers, and static hosts send none.
// One from a blob inherits the page's.
const source = `import ${JSON.stringify(new URL(address, location.href).href)};`;
const starter = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));

export const spawn = (): Worker => new Worker(starter, { type: "module" });
