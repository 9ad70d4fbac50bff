import { tidy } from "../clad/zones";
import { bodyCount, group, operation, pickPoint, Section, say, setSettings } from "../kit";
import type { PlannerModule } from "../module";
import { Action, onFile } from "../pairs";

async function pickBase(): Promise<void> {
  const hit = await onFile("part", () => pickPoint(say("Click the body that is there already.")));
  if (hit) setSettings({ base_body: tidy(hit.position) });
}

function Panel() {
  const { files, settings } = operation.value;
  if (!settings.base_body && (files.on || bodyCount() < 2)) return null;
  return (
    <Section title={say("Base body")}>
      <div class="actions">
        <Action label={say("Pick the base body")} run={pickBase} />
        {settings.base_body && <Action label={say("Build all bodies")} run={() => setSettings({ base_body: null })} />}
      </div>
    </Section>
  );
}

export const grow: PlannerModule = {
  title: "Grow",
  accepts: { part: ["mesh"], on: ["cloud", "heights"] },
  regionName: "Piece",
  Panel,
  ofThePart: ["base_body", "wall_thickness"],
  // The base shares the part's frame and unit.
  importSettings: (_, operation) => group(operation, "Import"),
};
