// Picks the same places in a scan and on its part, to align the two by.

import { operation, type Pick, type Place, type Settings, say, setSettings, showFile } from "./kit";

export const rounded = (place: number[]): number[] => place.map((value) => Math.round(value * 100) / 100);
const pairNumbers = () => (operation.value.settings.pairs ?? []) as number[];

/** Runs a tool on a file, and then goes back to the result. */
export async function onFile<Answer>(role: string, tool: () => Promise<Answer>): Promise<Answer> {
  showFile(role);
  const answer = await tool();
  showFile(undefined);
  return answer;
}

export function Action({ label, run }: { label: string; run(): void }) {
  return (
    <button type="button" onClick={run}>
      {label}
    </button>
  );
}

interface PairProps {
  /** So many are needed to align by. */
  least: number;
  inScan(number: number): Promise<Pick | undefined>;
  onPart(number: number): Promise<Place | undefined>;
  /** Settings that change with the pairs. */
  also?: Settings;
}

export function PairButtons({ least, inScan, onPart, also }: PairProps) {
  const count = Math.floor(pairNumbers().length / 6);
  // Asks for pairs until there are enough, or for one more if there are.
  const add = async () => {
    const pairs = [...pairNumbers()];
    do {
      const number = pairs.length / 6 + 1;
      const first = await onFile("scan", () => inScan(number));
      const second = first && (await onFile("part", () => onPart(number)));
      if (!first || !second) return;
      pairs.push(...rounded([...first.position, ...second]));
    } while (pairs.length < 6 * least);
    setSettings({ pairs, ...also });
  };
  return (
    <>
      {operation.value.files.part && (
        <Action label={count > 0 ? say("Add a pair") : say("Align by points")} run={add} />
      )}
      {count > 0 && (
        <Action
          label={count === 1 ? say("Clear 1 pair") : say("Clear {count} pairs", { count })}
          run={() => setSettings({ pairs: null, ...also })}
        />
      )}
    </>
  );
}
