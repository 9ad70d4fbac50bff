import { useState } from "preact/hooks";
import {
  dragBox,
  drawLasso,
  type Operation,
  type Outline,
  operation,
  type Place,
  pickPoint,
  Section,
  say,
  setSettings,
  useMarks,
  type Value,
  type Zone,
} from "../kit";
import type { PlannerModule } from "../module";
import { lassoOf, nameOf, tidy } from "./zones";

type ZoneKey = "area" | "keep_out";
const ZONE_LABELS: Record<ZoneKey, string> = { area: "Clad", keep_out: "Keep out" };
const PROMPTS = {
  area: {
    face: "Click the face to clad.",
    lasso: "Draw round the area to clad.",
    box: "Drag a box over the area to clad.",
  },
  keep_out: {
    face: "Click the face to keep out of.",
    lasso: "Draw round the area to keep out of.",
    box: "Drag a box over the area to keep out of.",
  },
};

function listOf(key: string): Value[] {
  const value = operation.value.settings[key];
  if (Array.isArray(value)) return value;
  return value === null || value === undefined ? [] : [value];
}

const inRings = ({ settings }: Operation): boolean => settings.pattern === "rings" || settings.pattern === "spiral";

function Zones({ setting }: { setting: ZoneKey }) {
  const zones = listOf(setting);
  return zones.map((zone, index) => {
    const values = { kind: say(nameOf(zone)).toLowerCase(), number: index + 1 };
    const name = setting === "area" ? say("Clad: {kind} {number}", values) : say("Keep out: {kind} {number}", values);
    const remove = () => setSettings({ [setting]: zones.filter((_, other) => other !== index) });
    return (
      <button type="button" key={name} aria-label={say("Remove {name}", { name })} onClick={remove}>
        {name} ×
      </button>
    );
  });
}

function Area() {
  const [setting, setSetting] = useState<ZoneKey>("area");
  const prompts = PROMPTS[setting];
  const add = (zone: Zone) => setSettings({ [setting]: [...listOf(setting), zone as Value] });
  const addOutline = (outline: Outline | undefined) => outline && add(lassoOf(outline));
  const face = async () => {
    const hit = await pickPoint(say(prompts.face));
    if (hit) add({ face: tidy(hit.position) });
  };
  const object = async () => {
    const hit = await pickPoint(say("Click the object to clad."));
    // An area drawn on another object would leave nothing of this one.
    if (hit) setSettings({ object: tidy(hit.position), area: [], through: null });
  };
  const count = listOf("area").length + listOf("keep_out").length;
  return (
    <Section title={say("Area")}>
      <div class="actions">
        {(["area", "keep_out"] as const).map((key) => (
          <label key={key}>
            <input type="radio" name="zone-kind" checked={setting === key} onChange={() => setSetting(key)} />{" "}
            {say(ZONE_LABELS[key])}
          </label>
        ))}
      </div>
      <div class="actions">
        <button type="button" onClick={async () => addOutline(await drawLasso(say(prompts.lasso)))}>
          {say("Lasso")}
        </button>
        <button type="button" onClick={async () => addOutline(await dragBox(say(prompts.box)))}>
          {say("Box")}
        </button>
        <button type="button" onClick={face}>
          {say("Face")}
        </button>
        <button type="button" onClick={object}>
          {say("Pick object")}
        </button>
      </div>
      {count > 0 && (
        <div class="actions">
          <Zones setting="area" />
          <Zones setting="keep_out" />
        </div>
      )}
    </Section>
  );
}

function FirstTrack() {
  const rings = inRings(operation.value);
  const through = listOf("through") as number[];
  const places = [through.slice(0, 3), through.slice(3, 6)].filter((place): place is Place => place.length === 3);
  const marked = rings ? places.slice(0, 1) : places;
  useMarks({ points: marked.map((place, index) => ({ place, label: rings ? say("Start") : `${index + 1}` })) });
  const pick = async () => {
    const first = await pickPoint(
      rings ? say("Click the centre, or the edge to start from.") : say("Click a point of the first track."),
    );
    const second = first && !rings ? await pickPoint(say("Click a second point of the first track.")) : undefined;
    if (first && (rings || second)) {
      setSettings({ through: [...tidy(first.position), ...(second ? tidy(second.position) : [])], direction: null });
    }
  };
  const planes = operation.value.settings.pattern === "planes";
  return (
    <Section title={say("First track")}>
      <div class="actions">
        <button type="button" onClick={pick}>
          {rings ? say("Pick the start") : say("Pick two points")}
        </button>
        {through.length > 0 && (
          <button type="button" onClick={() => setSettings({ through: null })}>
            {say("Use the middle")}
          </button>
        )}
        {!rings && (
          <button type="button" onClick={() => setSettings({ pattern: planes ? "parallel" : "planes" })}>
            {planes ? say("Back to equal overlap") : say("Compare with plane cuts")}
          </button>
        )}
      </div>
    </Section>
  );
}

function Panel() {
  if (!operation.value.files.surface) return null;
  return (
    <>
      <Area />
      <FirstTrack />
    </>
  );
}

export const clad: PlannerModule = {
  title: "Clad",
  accepts: { surface: ["cloud", "mesh", "heights"] },
  regionName: "Track",
  Panel,
  takesEarlierPart: true,
  // They ring the part, and show through it.
  switches: { "Laser starts and stops": false },
  hides: (key) => key === "area" || key === "keep_out",
  ofThePart: ["object", "area", "keep_out", "through", "direction", "other_side", "table", "smoothing"],
};
