/** What the phone itself can do: buzz, beep, stay awake, find its position, hand over a file. */

import { useEffect, useState } from "preact/hooks";
import { preference } from "./preference.ts";

/** On by default where there is no vibration, as on iOS. */
export const sound = preference("sound", !("vibrate" in navigator));

const CUES = {
  tally: { buzz: [35], hertz: 1320 },
  undo: { buzz: [20, 60, 20], hertz: 440 },
  saved: { buzz: [30, 60, 90], hertz: 880 },
  problem: { buzz: [180], hertz: 220 },
};
let audio: AudioContext | undefined;

export function feedback(cue: keyof typeof CUES): void {
  navigator.vibrate?.(CUES[cue].buzz);
  if (!sound.value) return;
  audio ??= new AudioContext();
  audio.resume().catch(() => {});
  const tone = new OscillatorNode(audio, { frequency: CUES[cue].hertz });
  tone.connect(new GainNode(audio, { gain: 0.2 })).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + 0.06);
}

/** Keeps the screen on while the component is shown, where the phone allows it. */
export function useWakeLock(): void {
  useEffect(() => {
    let lock: Promise<WakeLockSentinel | undefined> | undefined;
    // The phone drops the lock whenever the app is hidden.
    const request = () => {
      if (!document.hidden) lock = navigator.wakeLock?.request("screen").catch(() => undefined);
    };
    request();
    document.addEventListener("visibilitychange", request);
    return () => {
      document.removeEventListener("visibilitychange", request);
      lock?.then((held) => held?.release());
    };
  }, []);
}

/** The time, redrawn as it passes. Timers stop with the screen off, so nothing counts ticks. */
export function useNow(everyMs = 5_000): number {
  const [, redraw] = useState(0);
  useEffect(() => {
    const tick = () => redraw(Date.now());
    const timer = setInterval(tick, everyMs);
    document.addEventListener("visibilitychange", tick);
    return () => {
      clearInterval(timer);
      document.removeEventListener("visibilitychange", tick);
    };
  }, [everyMs]);
  return Date.now();
}

export const recordPosition = preference("location", false);

export type Position = { latitude: number; longitude: number; accuracy_m?: number };

/** Calls back if and when there is a fix, so that nothing ever waits for one. */
export function locate(found: (position: Position) => void, refused?: () => void): void {
  if (!recordPosition.value) return;
  navigator.geolocation?.getCurrentPosition(
    ({ coords }) =>
      found({
        latitude: Number(coords.latitude.toFixed(6)),
        longitude: Number(coords.longitude.toFixed(6)),
        accuracy_m: Math.round(coords.accuracy),
      }),
    (error) => error.code === error.PERMISSION_DENIED && refused?.(),
    { enableHighAccuracy: true, maximumAge: 30_000, timeout: 60_000 },
  );
}

export function download(name: string, type: string, text: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = name.replace(/[^\p{L}\p{N}.]+/gu, "-");
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
