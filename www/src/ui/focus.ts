// Where the keyboard's focus goes when the page changes under it.

/** The parts of the page that have a name, or are a landmark. */
const PARTS = ["section", ".status", "dialog", "aside", "main"].join();

/** Focuses a part of the page that is no control, so that Tab goes on from there. */
export function focusPart(part: HTMLElement | null | undefined): void {
  if (part && !part.hasAttribute("tabindex")) {
    part.tabIndex = -1;
    part.addEventListener("blur", () => part.removeAttribute("tabindex"), { once: true });
  }
  part?.focus({ preventScroll: true });
}

/** Does something, and then focuses what that has brought onto the page. */
export const thenFocus = (selector: string, act: () => void) => (): void => {
  act();
  // Components are drawn in a microtask.
  setTimeout(() => document.querySelector<HTMLElement>(selector)?.focus());
};

/** When the control with the focus leaves the page, as many a button does once pressed, the part round it takes it. */
export function keepFocus(root: HTMLElement): void {
  let trail: HTMLElement[] = [];
  root.addEventListener("focusin", (event) => {
    trail = event.composedPath().filter((each) => each instanceof HTMLElement);
  });
  new MutationObserver(() => {
    if (trail[0]?.isConnected !== false || document.activeElement !== document.body) return;
    focusPart(trail.find((each) => each.isConnected && each.matches(PARTS)));
  }).observe(root, { childList: true, subtree: true });
}
