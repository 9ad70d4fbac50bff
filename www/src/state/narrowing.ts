// One operation of a plan, as a drawing of its own. It shares the plan's arrays, so nothing is uploaded again.

import type { Built, Drawing, Item, Path } from "../core/types";

function narrowedPath(path: Path, { layers: [first, end], height }: Built): Path {
  const countBelow = (number: number) => path.layers.filter((layer) => layer < number).length;
  const [from, to] = [countBelow(first), countBelow(end)];
  const cut = (item: Item): Item => ({ ...item, layerStarts: item.layerStarts?.slice(from, to + 1) ?? null });
  return {
    ...path,
    height,
    layers: path.layers.slice(from, to),
    layerStarts: path.layerStarts.slice(from, to + 1),
    travel: cut(path.travel),
    starts: cut(path.starts),
    stops: cut(path.stops),
    nozzleAxes: cut(path.nozzleAxes),
  };
}

export const reportOf = ({ report, operations }: Drawing, built: Built) =>
  report?.operations?.[operations.indexOf(built)] ?? null;

export function narrowed(drawing: Drawing, built: Built): Drawing {
  const isOwn = ({ operation }: { operation?: number | null }) => (operation ?? built.index) === built.index;
  const report = reportOf(drawing, built);
  return {
    ...drawing,
    report,
    figures: built.figures,
    charts: built.charts,
    tables: built.tables,
    operations: [built],
    path: drawing.path && narrowedPath(drawing.path, built),
    items: drawing.items.filter(isOwn),
    warnings: drawing.warnings.filter(isOwn),
    colourings: drawing.colourings.filter(({ values }) => values.subarray(...built.moves).some(Number.isFinite)),
  };
}
