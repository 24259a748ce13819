import { effect, type Signal, signal } from "@preact/signals";

/** A small convenience that outlives the page. Never field data: losing it must do no harm. */
export function preference<T>(name: string, initial: T): Signal<T> {
  const key = `fishtally.${name}`;
  const value = signal(initial);
  try {
    value.value = JSON.parse(localStorage.getItem(key) ?? "null") ?? initial;
  } catch {}
  effect(() => {
    const json = JSON.stringify(value.value);
    try {
      localStorage.setItem(key, json);
    } catch {}
  });
  return value;
}
