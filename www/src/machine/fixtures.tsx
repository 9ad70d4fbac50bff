// The cell's fixtures: a place to drop their meshes, and a list of them.

import { say } from "../planners/kit";
import { FIXTURE, fixtures, removeFixture } from "../state/cell";
import { nameAsDropped } from "../state/opening";
import { FileButton, useDrop } from "../ui/drop";

export function Fixtures() {
  const { over, handlers } = useDrop(FIXTURE);
  return (
    <>
      {fixtures.value.map(({ name }) => (
        <div key={name} class="fixture">
          <span translate={false}>{nameAsDropped(name)}</span>
          <button
            type="button"
            class="close"
            aria-label={say("Remove {name}", { name })}
            onClick={() => removeFixture(name)}
          >
            ×
          </button>
        </div>
      ))}
      <div class={`slot${over ? " over" : ""}`} data-role={FIXTURE} {...handlers}>
        <FileButton slot={FIXTURE} class="slot-body">
          <span class="slot-label">{say("Add a fixture")}</span>
          <span class="muted">{say("A mesh of clamps or a chuck, in the part’s frame and unit.")}</span>
        </FileButton>
      </div>
    </>
  );
}
