const PATHS = {
  back: "M15 5l-7 7 7 7",
  next: "M9 5l7 7-7 7",
  check: "M5 12.5l4.5 4.5L19 7.5",
  close: "M6 6l12 12M18 6L6 18",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  undo: "M8 5L3.5 9.5 8 14M4 9.5h10.5a5.25 5.25 0 010 10.5H11",
  erase: "M9 5h12v14H9l-6-7zM12 9.5l5 5M17 9.5l-5 5",
  today: "M4 6h16v14H4zM4 10.5h16M8 3v4M16 3v4",
  list: "M9 6h11M9 12h11M9 18h11M4.5 6h.01M4.5 12h.01M4.5 18h.01",
  sync: "M20 11a8 8 0 00-14.5-3.5M4 13a8 8 0 0014.5 3.5M5 3.5V8h4.5M19 20.5V16h-4.5",
  phone: "M7 3h10v18H7zM11 17.5h2",
  alert: "M12 4L2.5 20h19zM12 10v4.5M12 17.3v.01",
  clock: "M12 3a9 9 0 100 18 9 9 0 000-18zM12 7.5V12l3 2",
  download: "M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 20h14",
  up: "M12 20V5M6 11l6-6 6 6",
  down: "M12 4v15M6 13l6 6 6-6",
  person: "M12 4a3.5 3.5 0 100 7 3.5 3.5 0 000-7zM5 20a7 6 0 0114 0",
  boat: "M3 14h18l-3 6H6zM8 14V9h6l2.5 5M11 9V5",
  fish: "M22 12c-4-7-12-7-16-1L2 8v8l4-3c4 6 12 6 16-1zM17 11.5h.01",
  search: "M10.5 4a6.5 6.5 0 100 13 6.5 6.5 0 000-13zM15.5 15.5L21 21",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
