// Edits the recipes of the kinds, and single islands.

import { useState } from "preact/hooks";
import { Fold } from "../../ui/fold";
import {
  type Island,
  type IslandEdit,
  type IslandKind,
  operation,
  type Recipe,
  Section,
  say,
  setSettings,
  type Value,
} from "../kit";
import { ChoiceField, RecipeFields } from "./fields";
import { chosen, contains, firstLayer, KINDS, layersOf, shownLayer, summaries } from "./islands";

type Changes = Record<string, Value | undefined>;

// A job from a file may hold anything here. The planner says what is wrong with it.
const isObject = (value: unknown) => typeof value === "object" && value !== null && !Array.isArray(value);

function recipes(): Partial<Record<IslandKind, Recipe>> {
  const { recipes } = operation.value.settings;
  return isObject(recipes) ? (recipes as Record<IslandKind, Recipe>) : {};
}

function edits(): IslandEdit[] {
  const { island_edits } = operation.value.settings;
  return (Array.isArray(island_edits) ? (island_edits as IslandEdit[]) : []).filter((edit) => Array.isArray(edit?.at));
}

function changed(before: object | undefined, changes: Changes): Record<string, Value> {
  const entries = Object.entries<Value | undefined>({ ...before, ...changes });
  return Object.fromEntries(entries.filter((entry): entry is [string, Value] => entry[1] !== undefined));
}

function KindRecipes() {
  const [kind, setKind] = useState<IslandKind>("cross");
  const change = (changes: Changes) => {
    const recipe = changed(recipes()[kind], changes);
    setSettings({ recipes: changed(recipes(), { [kind]: Object.keys(recipe).length > 0 ? recipe : undefined }) });
  };
  const own = Object.keys(recipes());
  return (
    <Fold label="Recipes" faulty={false} changed={own.length}>
      <ChoiceField
        name="recipe_kind"
        label="For each"
        help="Each kind has its own recipe, which carries over to other parts. An empty field takes the job's setting."
        choices={KINDS}
        value={kind}
        onChoose={(choice) => setKind(choice as IslandKind)}
      />
      <RecipeFields key={kind} name="recipe" recipe={recipes()[kind] ?? {}} onChange={change} />
      {operation.value.settings.recipes !== undefined && JSON.stringify(operation.value.settings.recipes) !== "{}" && (
        <div class="actions">
          <button type="button" onClick={() => setSettings({ recipes: {} })}>
            {own.length > 0
              ? say("Clear recipes ({kinds})", { kinds: own.map((kind) => say(kind)).join(", ") })
              : say("Clear recipes")}
          </button>
        </div>
      )}
    </Fold>
  );
}

function IslandEditor({ island, layer }: { island: Island; layer: number }) {
  const holds = ({ at, layers }: IslandEdit) =>
    (!layers || (layers[0] <= layer && layer <= layers[1])) && contains(island, at);
  const edit = edits().findLast(holds);
  const all: [number, number] = [0, summaries.value.length - 1];
  const [first, last] = edit ? (edit.layers ?? all) : layersOf(island, layer);
  const change = (changes: Changes) => {
    // An edit of every layer names none, so that it outlasts a new layer height.
    const place = { at: island.at, layers: first === 0 && last === all[1] ? undefined : [first, last] };
    const next = edit ? changed(edit, changes) : changed(place, changes);
    const saysSomething = Object.keys(next).some((key) => !(key in place));
    setSettings({ island_edits: [...edits().filter((other) => other !== edit), ...(saysSomething ? [next] : [])] });
  };
  return (
    <>
      <p class="footnote">
        {say("Island {region} of layer {layer}. Changes hold at its place in layers {first} to {last}.", {
          region: island.region,
          layer: firstLayer.value + layer,
          first: firstLayer.value + first,
          last: firstLayer.value + last,
        })}
      </p>
      <ChoiceField
        name="island_kind"
        label="Kind"
        help="The kind whose recipe this island takes. Its outline stays as it is."
        choices={KINDS}
        value={edit?.kind}
        unset={island.found}
        onChoose={(kind) => change({ kind })}
      />
      <RecipeFields
        name="island"
        recipe={edit ?? {}}
        inherited={recipes()[edit?.kind ?? island.found]}
        onChange={change}
      />
    </>
  );
}

export function Panel() {
  const [island, layer] = [chosen.value, shownLayer.value];
  return (
    <Section title={say("Island")}>
      {island && layer !== undefined ? (
        <IslandEditor key={String(island.at)} island={island} layer={layer} />
      ) : (
        <p class="footnote">{say("Click an island to change its kind or its recipe.")}</p>
      )}
      {JSON.stringify(operation.value.settings.island_edits) !== "[]" && (
        <div class="actions">
          <button type="button" onClick={() => setSettings({ island_edits: [] })}>
            {say("Clear island edits ({count})", { count: edits().length })}
          </button>
        </div>
      )}
      <KindRecipes />
    </Section>
  );
}
