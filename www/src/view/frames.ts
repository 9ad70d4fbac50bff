// Drives one wgpu viewer: aims its camera, and draws only when the picture would change.

import { computed, effect, signal } from "@preact/signals";
import type { Viewer } from "../../wasm/meltpath_viewer";
import { asRefusal } from "../core/refusal";
import type { Drawing, Message, Place } from "../core/types";
import { isDark } from "../preferences";
import { camera, perspective, pose } from "../state/camera";
import { awaitsLayerItems, layerAhead } from "../state/layer-items";
import { props } from "../state/playback";
import { marks, tool } from "../state/tools";
import { shown } from "../state/view";
import { channels } from "./colours";
import { atZoom, passes, standby } from "./passes";
import { Uploads } from "./uploads";

/** How long one frame may spend on uploads, in ms. */
const UPLOAD_TIME = 12;
/** What lies over the canvas and has its size from the first frame on. The scene is fitted clear of these. */
const FIXED_PARTS = ".top, .legend-room, .dock, .footer";

/** Why the last frame could not be drawn. */
export const drawingFault = signal<Message | undefined>(undefined);
/** How many layers each drawn one stands for. It is above 1 only for a very long path. */
export const thinning = signal(1);
/** An outline on the screen is stored as a parallel projection, so it is drawn in one. */
export const inPerspective = computed(() => perspective.value && !["lasso", "box"].includes(tool.value?.kind ?? ""));

/** The marks that caption the scene, each a place and about half its width in pixels. */
const labels = computed(() => {
  const captions = marks.value.flatMap(({ points = [] }) => points).filter(({ bare, ofLayer }) => bare && !ofLayer);
  return captions.map(({ place, label = "" }) => [...place, 3.5 * label.length]);
});
const hasLabels = computed(() => labels.value.length > 0);

const doubles = (numbers: number[]) => new Float64Array(numbers);

export class Frames {
  readonly uploads: Uploads;
  #request?: number;
  #count = 0;
  #size = { width: 0, height: 0, density: 0 };
  /** What the camera was last fitted to, while the user leaves it alone. */
  #fitted: unknown[] = [];
  /** All that the picture on the canvas was drawn from. */
  #picture = "";
  #resizes = new ResizeObserver(() => this.#wake());
  #unsubscribe: () => void;

  constructor(
    readonly viewer: Viewer,
    readonly canvas: HTMLCanvasElement,
  ) {
    this.uploads = new Uploads(viewer);
    this.#resizes.observe(canvas);
    this.#unsubscribe = effect(() => {
      for (const cause of [passes, standby, isDark, pose, inPerspective, hasLabels, awaitsLayerItems, layerAhead])
        cause.value;
      this.#wake();
    });
  }

  stop(): void {
    this.#unsubscribe();
    this.#resizes.disconnect();
    cancelAnimationFrame(this.#request ?? 0);
  }

  /** Moves the camera. */
  steer(move: (viewer: Viewer) => void): void {
    this.#aim();
    move(this.viewer);
    const [x = 0, y = 0, z = 0, bearing = 0, elevation = 0, span = 1] = this.viewer.pose();
    pose.value = { target: [x, y, z], bearing, elevation, span };
  }

  /** Fits the scene, from this bearing and elevation or from where it is seen now. */
  fit(from?: [number, number]): void {
    this.steer((viewer) => {
      if (from) viewer.look(...from);
      this.#fit();
    });
  }

  /** Goes back to the view in which a drawing first shows. */
  home(): void {
    pose.value = undefined;
    this.#fitted = [];
    this.#wake();
  }

  /** Only what comes with the drawing counts. Heat, a layer's items and their legends come later, and move nothing. */
  #fit(): void {
    const { x, y } = this.canvas.getBoundingClientRect();
    const cards = [...(this.canvas.parentElement?.querySelectorAll(FIXED_PARTS) ?? [])]
      .map((card) => card.getBoundingClientRect())
      .flatMap(({ left, top, right, bottom, width }) => (width > 0 ? [left - x, top - y, right - x, bottom - y] : []));
    const { path, items = [] } = shown.value ?? {};
    const own = new Set<unknown>([path?.nodes, ...items.map(({ nodes }) => nodes)]);
    const fitted = passes.value.filter(({ geometry, isContext }) => own.has(geometry.nodes) && !isContext);
    const batches = this.uploads.bind(fitted).map(({ batch }) => batch);
    this.viewer.fit(new Uint32Array(new Set(batches)), doubles(labels.value.flat()), doubles(cards));
  }

  #aim(): void {
    const [drawing, chosen] = [shown.value, pose.value];
    if (!drawing) return;
    this.#place(drawing);
    this.viewer.set_perspective(inPerspective.value);
    const causes = chosen ? [] : [drawing, this.#size, perspective.value, hasLabels.value];
    if (chosen) {
      this.viewer.centre(doubles(chosen.target));
      this.viewer.look(chosen.bearing, chosen.elevation);
      this.viewer.set_span(chosen.span);
    } else if (causes.some((cause, at) => cause !== this.#fitted[at])) {
      // Looks down on a flat scene, to show its paths, and more from the side at a tall one.
      const [low, high] = drawing.bounds;
      const tallness = (high[2] - low[2]) / Math.max(high[0] - low[0], high[1] - low[1], 1e-9);
      this.viewer.look(-22, Math.max(26, 58 - 36 * tallness));
      this.#fit();
    }
    this.#fitted = causes;
  }

  #place({ origin, bounds: [low, high] }: Drawing): void {
    const fromMiddle = (place: Place) => Math.hypot(...place.map((part, axis) => part - (origin[axis] ?? 0)));
    const reach = Math.max(0, ...props.value.flat().flatMap(({ places }) => places.map(fromMiddle)));
    this.viewer.place(doubles(origin), doubles(low), doubles(high), reach);
  }

  #wake(): void {
    this.canvas.ariaBusy = "true";
    this.#request ??= requestAnimationFrame(() => {
      this.#request = undefined;
      // The loss of a context is announced only later.
      if (this.canvas.dataset.backend === "WebGL2" && this.canvas.getContext("webgl2")?.isContextLost()) return;
      try {
        if (!this.#work()) return this.#wake();
        drawingFault.value = undefined;
      } catch (thrown) {
        drawingFault.value = asRefusal(thrown).message;
      }
      this.canvas.ariaBusy = String(awaitsLayerItems.value || this.#request !== undefined);
    });
  }

  /** Does a frame's share of the work, and says whether that was all. The old picture stays until the new is whole. */
  #work(): boolean {
    const deadline = performance.now() + UPLOAD_TIME;
    const needed = passes.value.map(({ geometry }) => geometry);
    // A path that is switched off is kept, as it may be long.
    const path = shown.value?.path ? [{ nodes: shown.value.path.nodes }] : [];
    this.uploads.keep([...needed, ...standby.value, ...path]);
    if (!this.uploads.send(needed, deadline) || this.viewer.compile(this.uploads.bind(passes.value))) return false;
    this.#draw();
    const done = this.uploads.send(standby.value, deadline);
    this.canvas.dataset.uploaded = String(this.viewer.uploaded());
    this.canvas.dataset.layersReady = String(done && !awaitsLayerItems.value && layerAhead.value === undefined);
    return done;
  }

  #draw(): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const size = { width, height, density: Math.min(devicePixelRatio, 2) };
    if (JSON.stringify(size) !== JSON.stringify(this.#size)) {
      this.#size = size;
      this.viewer.resize(width, height, size.density);
    }
    this.#aim();
    const background = channels(getComputedStyle(this.canvas).getPropertyValue("--stage"));
    const millimetresPerPixel = (this.viewer.pose()[5] ?? 0) / Math.min(width, height);
    const zoomed = passes.value.map((pass) => atZoom(pass, millimetresPerPixel));
    const [bound, matrix] = [this.uploads.bind(zoomed), [...this.viewer.matrix()]];
    const picture = JSON.stringify([size, background, bound, matrix]);
    if (picture === this.#picture) return;
    this.#picture = "";
    thinning.value = this.viewer.draw(doubles(background), bound);
    this.#picture = picture;
    this.canvas.dataset.frames = String(++this.#count);
    camera.value = { matrix, axes: [...this.viewer.axes()], width, height, millimetresPerPixel };
  }
}
