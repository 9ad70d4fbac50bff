// Plays the program back: the nozzle and the growing path in the viewer, and the arm beside it.

import { batch } from "@preact/signals";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { formatNumber, playhead, say, shown, upToDate, useProps } from "../planners/kit";
import { cellFault } from "../state/cell";
import { Arm } from "./arm";
import { checked, drawn, overview, time } from "./checking";
import { nozzle } from "./nozzle";

const RATES = [1, 5, 20, 100, 500];

function clock(seconds: number): string {
  const two = (value: number) => String(Math.floor(value % 60)).padStart(2, "0");
  return `${Math.floor(seconds / 3600)}:${two(seconds / 60)}:${two(seconds)}`;
}

function stop(): void {
  batch(() => {
    [time.value, playhead.value] = [undefined, undefined];
  });
}

/** Advances the time with each frame, and says when the program is over. */
function useClock(running: boolean, rate: number, duration: number, onEnd: () => void): void {
  useEffect(() => {
    if (!running) return;
    let before = performance.now();
    let frame = requestAnimationFrame(function tick() {
      const [now, at] = [performance.now(), time.peek()];
      if (at === undefined || at >= duration) return onEnd();
      time.value = Math.min(duration, at + (rate * (now - before)) / 1000);
      [before, frame] = [now, requestAnimationFrame(tick)];
    });
    return () => cancelAnimationFrame(frame);
  }, [running, rate, duration]);
}

/** Goes to a time. Until the program is made its length is unknown, and the slider gives a share of it. */
function useScrubbing(duration: number): (to: number) => void {
  const share = useRef<number | undefined>(undefined);
  useEffect(() => {
    if (duration > 0 && share.current !== undefined && time.value !== undefined) time.value = share.current * duration;
    share.current = undefined;
  }, [duration]);
  return (to) => {
    [share.current, time.value] = [duration > 0 ? undefined : to, to];
  };
}

export function Controls() {
  const [[playing, setPlaying], [rate, setRate]] = [useState(false), useState(5)];
  const [at, now, duration] = [time.value, drawn.value, overview.value?.duration ?? 0];
  const cause = cellFault.value ?? checked.value?.refusal?.message;
  const [refusal, isBarred] = [cause && say(cause), Boolean(cause) || !upToDate.value];
  const scrub = useScrubbing(duration);
  useProps(useMemo(() => (now ? nozzle(now) : []), [now]));
  useClock(playing && duration > 0, rate, duration, () => setPlaying(false));
  const play = () => {
    if (at === undefined || at >= duration) time.value = 0;
    setPlaying(!playing);
  };
  const bounds = shown.value?.bounds;
  return (
    <>
      {now && now.moment.arm.length > 0 && bounds && <Arm drawn={now} bounds={bounds} />}
      <div class={`slider playback${at === undefined ? " idle" : ""}`}>
        <button type="button" disabled={!playing && isBarred} title={refusal} onClick={play}>
          {playing ? say("Pause") : say("Play")}
        </button>
        <input
          type="range"
          aria-label={say("Time")}
          aria-valuetext={clock(at ?? duration)}
          disabled={at === undefined && isBarred}
          max={duration || 1}
          step="any"
          value={at ?? (duration || 1)}
          onInput={({ currentTarget }) => scrub(currentTarget.valueAsNumber)}
        />
        {at !== undefined && (
          <>
            <output aria-live="off">{clock(at)}</output>
            <span class="beam">
              {refusal ?? (now?.moment.power ? `${formatNumber(now.moment.power)} W` : say("Laser off"))}
            </span>
            <select
              aria-label={say("Playback rate")}
              value={rate}
              onChange={({ currentTarget }) => setRate(Number(currentTarget.value))}
            >
              {RATES.map((each) => (
                <option key={each} value={each}>
                  {each}×
                </option>
              ))}
            </select>
            <button type="button" onClick={stop}>
              {say("Stop")}
            </button>
          </>
        )}
      </div>
    </>
  );
}
