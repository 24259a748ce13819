/** An iCalendar file (RFC 5545). A web app cannot ring with the screen off; a calendar can. */

export interface CalendarEvent {
  uid: string;
  start: number;
  end: number;
  title: string;
  description: string;
}

const LINE_BYTES = 75;

const stamp = (at: number) => new Date(at).toISOString().replace(/[-:]|\.\d+/g, "");
const text = (value: string) => value.replace(/[\\;,]/g, "\\$&").replace(/\r\n?|\n/g, "\\n");

function folded(line: string): string {
  let bytes = 0;
  return line.replace(/./gsu, (character) => {
    const size = new TextEncoder().encode(character).length;
    const overflows = bytes + size > LINE_BYTES;
    bytes = (overflows ? 1 : bytes) + size;
    return overflows ? `\r\n ${character}` : character;
  });
}

export function calendarFile(events: CalendarEvent[], now: number): string {
  const lines = events.flatMap((event) => [
    "BEGIN:VEVENT",
    `UID:${event.uid}@fishtally`,
    `DTSTAMP:${stamp(now)}`,
    `DTSTART:${stamp(event.start)}`,
    `DTEND:${stamp(event.end)}`,
    `SUMMARY:${text(event.title)}`,
    `DESCRIPTION:${text(event.description)}`,
    "BEGIN:VALARM",
    "ACTION:DISPLAY",
    `DESCRIPTION:${text(event.title)}`,
    "TRIGGER:-PT15M",
    "END:VALARM",
    "END:VEVENT",
  ]);
  const head = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//Fishtally//Phone//EN"];
  return [...head, ...lines, "END:VCALENDAR", ""].map(folded).join("\r\n");
}
