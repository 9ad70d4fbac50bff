// The page while the planner's wasm is on its way. Nothing here may import that, or what waits for it.

import { render } from "preact";
import { say } from "../language";
import { useDrop } from "./drop";
import { Invitation } from "./invitation";

function Early() {
  const { over, handlers } = useDrop();
  return (
    <div class={`early${over ? " over" : ""}`} {...handlers}>
      <header>
        <h1>
          <img src="icon.svg" alt="" width="26" height="26" />
          Meltpath
        </h1>
      </header>
      <div class="notices" />
      <div class="settings" />
      <main class="viewport">
        <div class="welcome">
          <Invitation />
          <p class="muted promise" role="status">
            {say("Loading the planner… What you open now is planned as soon as it is here.")}
          </p>
        </div>
      </main>
      <div class="results" />
    </div>
  );
}

export function paint(root: HTMLElement): void {
  const own = document.createElement("div");
  render(<Early />, own);
  root.replaceChildren(own);
}
