// Tools that act on the scan as it was read: point pairs and the crop.

import { dragLine, operation, type Place, pickPoint, Section, say, setSettings, shown } from "../kit";
import { Action, onFile, PairButtons, rounded } from "../pairs";

async function pickOnPart(number: number): Promise<Place | undefined> {
  const hit = await pickPoint(say("Pair {number}: click the same place on the part.", { number }));
  if (!hit) return undefined;
  // The part stands on the plate, and only its lower layers exist yet.
  const [x, y, z] = hit.position;
  const built = (operation.value.settings.at_height as number | null) ?? Number.POSITIVE_INFINITY;
  return [x, y, Math.min(z - (shown.value?.bounds[0][2] ?? 0), built)];
}

const pickInScan = (number: number) =>
  pickPoint(say("Pair {number}: click a corner of the deposit in the scan.", { number }));

async function crop(): Promise<void> {
  const line = await onFile("scan", () =>
    dragLine(say("Drag from one corner of the area to keep to the opposite one.")),
  );
  if (line) setSettings({ crop: rounded(line.flatMap(({ position }) => position.slice(0, 2))) });
}

export function Panel() {
  const { files, settings } = operation.value;
  if (!files.scan) return null;
  return (
    <Section title={say("Scan tools")}>
      {!files.part && (
        <p class="note">{say("With no part, the scan's flatness is measured. Add the part to plan on it.")}</p>
      )}
      <div class="actions">
        <PairButtons least={2} inScan={pickInScan} onPart={pickOnPart} also={{ align: null }} />
        <Action label={say("Crop")} run={crop} />
        {settings.crop && <Action label={say("Clear the crop")} run={() => setSettings({ crop: null })} />}
      </div>
    </Section>
  );
}
