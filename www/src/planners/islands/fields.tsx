// The fields of a recipe, for a kind or for one island.

import { useState } from "preact/hooks";
import { Field, formatNumber, operation, type Recipe, type Setting, say, type Value } from "../kit";

const PATTERNS: Record<string, string> = {
  continuous: "Continuous spiral",
  subarea: "Subarea zigzag",
  grouped: "Grouped lines",
};

const labelOf = (value: string) => PATTERNS[value] ?? value;

function setting(key: string, label: string, help: string, more: Partial<Setting>): Setting {
  const plain = {
    group: "",
    unit: "",
    main: false,
    default: null,
    optional: true,
    unset: "",
    minimum: null,
    maximum: null,
  };
  return { ...plain, kind: { type: "number" }, key, label, help, ...more };
}

interface ChoiceProps {
  name: string;
  label: string;
  help: string;
  choices: readonly string[];
  value: string | undefined;
  /** What no choice stands for. Without it, one must be made. */
  unset?: string;
  onChoose(value: string | undefined): void;
}

export function ChoiceField({ name, label, help, choices, value, unset, onChoose }: ChoiceProps) {
  const kind = {
    type: "choice" as const,
    choices: choices.map((value) => ({ value, label: labelOf(value), help: "" })),
  };
  const own = setting(name, label, help, { kind, optional: unset !== undefined, unset: labelOf(unset ?? "") });
  return <Field setting={own} typed={value ?? ""} onType={(typed) => onChoose(typed || undefined)} />;
}

interface NumberProps {
  setting: Setting;
  limits: [number, number];
  value: number | undefined;
  onChange(value: number | undefined): void;
}

/** Keeps what is typed to itself until it is a number within the limits. */
function NumberField({ setting, limits: [low, high], value, onChange }: NumberProps) {
  const [draft, setDraft] = useState<{ typed: string; over: number | undefined }>();
  const typed = draft && draft.over === value ? draft.typed : String(value ?? "");
  const read = (text: string) => (text.trim() === "" ? undefined : Number(text));
  const allows = (number: number | undefined) => number === undefined || (number >= low && number <= high);
  const onType = (text: string) => {
    const number = read(text);
    setDraft({ typed: text, over: allows(number) ? number : value });
    if (allows(number)) onChange(number);
  };
  const complaint = say("{label} must be a number from {low} to {high} {unit}.", {
    label: say(setting.label),
    low: formatNumber(low),
    high: formatNumber(high),
    unit: setting.unit,
  });
  return (
    <Field
      setting={{ ...setting, minimum: low }}
      typed={typed}
      message={allows(read(typed)) ? undefined : complaint}
      onType={onType}
    />
  );
}

interface RecipeProps {
  /** What the fields' names begin with. */
  name: string;
  recipe: Recipe;
  /** What holds where it says nothing, over the job's own settings. */
  inherited?: Recipe | undefined;
  onChange(changes: Record<string, Value | undefined>): void;
}

export function RecipeFields({ name, recipe, inherited, onChange }: RecipeProps) {
  const { settings } = operation.value;
  const unset = (key: keyof Recipe) => String(inherited?.[key] ?? settings[key]);
  const speed = (ratio: string) => Number(settings.speed) * Number(settings[ratio]);
  const number = (key: "angle" | "speed" | "power", label: string, unit: string, limits: Limits, help: string) => (
    <NumberField
      setting={setting(`${name}_${key}`, label, help, { unit, unset: unset(key) })}
      limits={limits}
      value={recipe[key]}
      onChange={(value) => onChange({ [key]: value })}
    />
  );
  return (
    <>
      <ChoiceField
        name={`${name}_pattern`}
        label="Pattern"
        help="How the island is filled."
        choices={Object.keys(PATTERNS)}
        value={recipe.pattern}
        unset={unset("pattern")}
        onChoose={(pattern) => onChange({ pattern })}
      />
      {(recipe.pattern ?? unset("pattern")) !== "continuous" &&
        number("angle", "Angle to the rib", "°", [-360, 360], "Direction of the first layer's scan lines.")}
      {number(
        "speed",
        "Speed",
        "mm/s",
        [speed("min_speed_ratio"), speed("max_speed_ratio")],
        "Feed is constant, so faster beads are laid closer together, to keep the layer's height.",
      )}
      {number("power", "Power", "W", [1, 50_000], "Laser power.")}
    </>
  );
}

type Limits = NumberProps["limits"];
