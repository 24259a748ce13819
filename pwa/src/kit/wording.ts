/** Numbers, times and measures as clerks read and type them. */

import { addDays, DAY, HOUR, MINUTE } from "../core/zone.ts";

export const figure: (value: number) => string = new Intl.NumberFormat("en-US").format;
export const capital = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${figure(count)} ${count === 1 ? noun : plural}`;
}

/** Joins the parts that there are. */
export const dotted = (...parts: unknown[]) => parts.filter(Boolean).join(" · ");

export function duration(ms: number): string {
  if (ms >= 2 * DAY) return `${Math.floor(ms / DAY)} days`;
  const minutes = Math.round(ms / MINUTE);
  if (minutes < 60) return `${minutes} min`;
  return `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ""}`;
}

export function ago(ms: number): string {
  if (ms < MINUTE) return "just now";
  return `${duration(ms < 3 * HOUR ? ms : Math.round(ms / HOUR) * HOUR)} ago`;
}

/** Such as "Sat 6 Sep", or "Today" when `today` is given. */
export function dayName(date: string, today?: string): string {
  const near = ["Yesterday", "Today", "Tomorrow"].find(
    (_, index) => today && addDays(today, index - 1) === date,
  );
  const [weekday, day, month, year] = new Date(date).toUTCString().replace(",", "").split(" ");
  const otherYear = today && !today.startsWith(year ?? "");
  return near ?? `${weekday} ${Number(day)} ${month}${otherYear ? ` ${year}` : ""}`;
}

/** Undefined for a blank and NaN for nonsense. In a whole number, "12,500" is thousands. */
export function parseNumber(text: string, whole = false): number | undefined {
  const typed = text.trim().replace("−", "-");
  if (!typed) return undefined;
  if (whole && /^-?\d{1,3}([,. ]\d{3})+$/.test(typed)) return Number(typed.replace(/[,. ]/g, ""));
  return /^-?(\d+[.,]?\d*|[.,]\d+)$/.test(typed) ? Number(typed.replace(",", ".")) : Number.NaN;
}

/** Takes 630, 0630, 6:30, 6.30 or 6. */
export function parseClock(text: string): string | undefined {
  const [, hour, minute = "00"] = /^(\d{1,2}?)(?:[:.,h ]?([0-5]\d))?$/.exec(text.trim()) ?? [];
  return hour && Number(hour) < 24 ? `${hour.padStart(2, "0")}:${minute}` : undefined;
}

export interface Unit {
  symbol: string;
  shown(stored: number): number;
  stored(shown: number): number;
}

const rounded = (value: number, places: number) => Number(value.toFixed(places));
const unit = (symbol: string, size = 1, zero = 0): Unit => ({
  symbol,
  shown: (stored) => rounded(stored / size + zero, 2),
  stored: (shown) => rounded((shown - zero) * size, 4),
});

/** Records are always metric. Look a measure up by `project.units`. */
export const UNITS = {
  metric: { mm: unit("mm"), cm: unit("cm"), km: unit("km"), g: unit("g"), celsius: unit("°C") },
  us: {
    mm: unit("in", 25.4),
    cm: unit("in", 2.54),
    km: unit("mi", 1.609344),
    g: unit("oz", 28.349523125),
    celsius: unit("°F", 5 / 9, 32),
  },
};

export const measure = (stored: number, as: Unit) => `${figure(as.shown(stored))} ${as.symbol}`;
