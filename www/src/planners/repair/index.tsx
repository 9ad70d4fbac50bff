import { lassoOf } from "../clad/zones";
import {
  dragBox,
  drawLasso,
  formatNumber,
  group,
  type Operation,
  type Outline,
  operation,
  ownPlan,
  type Place,
  pickPoint,
  Section,
  type Settings,
  say,
  setSettings,
  shownRole,
  useMarks,
  type Value,
} from "../kit";
import type { PlannerModule } from "../module";
import { Action, onFile, PairButtons } from "../pairs";

/** As `report.json` lists it. */
interface Defect {
  number: number;
  volume: number;
  depth: number;
  at: Place;
}

/** A job from a file may hold anything here. The planner says what is wrong with it. */
function listOf({ settings }: Operation, key: string): Value[] {
  const value = settings[key];
  return Array.isArray(value) ? value : [];
}

function Defects() {
  const defects = (ownPlan.value?.report?.defects ?? []) as unknown as Defect[];
  const skipped = listOf(operation.value, "skip") as number[];
  useMarks({ points: shownRole.value ? [] : defects.map(({ at, number }) => ({ place: at, label: `${number}` })) });
  const flip = (number: number) => {
    const skip = skipped.includes(number) ? skipped.filter((other) => other !== number) : [...skipped, number];
    setSettings({ skip: skip.length > 0 ? skip : null });
  };
  if (defects.length === 0) return null;
  return (
    <Section title={say("Defects to fill")}>
      {defects.map(({ number, volume, depth }) => (
        <label key={number} class="actions">
          <input type="checkbox" checked={!skipped.includes(number)} onChange={() => flip(number)} />
          {say("Defect {number}: {volume} mm³, {depth} mm deep", {
            number,
            volume: formatNumber(Math.round(volume)),
            depth: depth.toFixed(1),
          })}
        </label>
      ))}
    </Section>
  );
}

async function mark(tool: (prompt: string) => Promise<Outline | undefined>): Promise<void> {
  const outline = await onFile("scan", () => tool(say("Draw round the damage, a little wide of it.")));
  if (outline) setSettings({ area: [...listOf(operation.value, "area"), lassoOf(outline) as Value], skip: null });
}

const inScan = (number: number) => pickPoint(say("Pair {number}: click a sound corner in the scan.", { number }));

const onPart = async (number: number) =>
  (await pickPoint(say("Pair {number}: click the same place on the part.", { number })))?.position;

function Panel() {
  const { files } = operation.value;
  if (!files.scan) return null;
  const isMarked = listOf(operation.value, "area").length > 0;
  return (
    <>
      <Defects />
      <Section title={say("Scan tools")}>
        {!files.part && !isMarked && <p class="note">{say("Add the design, or mark the damage.")}</p>}
        <div class="actions">
          <Action label={say("Mark by lasso")} run={() => mark(drawLasso)} />
          <Action label={say("Mark by box")} run={() => mark(dragBox)} />
          {isMarked && <Action label={say("Clear the marks")} run={() => setSettings({ area: [], skip: null })} />}
          <PairButtons least={3} inScan={inScan} onPart={onPart} also={{ skip: null }} />
        </div>
      </Section>
    </>
  );
}

function importSettings(role: string, own: Operation): Settings {
  const { part_unit, unit, chord_tolerance } = own.settings;
  if (role !== "part") return group(own, "Import");
  return { unit: part_unit ?? unit ?? null, chord_tolerance: chord_tolerance ?? null };
}

export const repair: PlannerModule = {
  title: "Repair",
  accepts: { scan: ["cloud", "heights"], part: ["mesh"] },
  regionName: "Piece",
  Panel,
  importSettings,
  isEmpty: (own) => !own.files.part && !own.wanted.part && listOf(own, "area").length === 0,
  hides: (key) => key === "area",
  ofThePart: ["pairs", "area", "skip", "machine_first"],
  beads: "solid",
  switches: { Travel: false },
};
