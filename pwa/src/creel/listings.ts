import type { Kind } from "../app/kind.ts";
import { HOUR } from "../core/zone.ts";
import type { Records } from "../generated/creel.ts";
import { counted, dotted, duration, go, measure, UNITS } from "../kit/index.ts";
import { tripHours } from "./checks.ts";
import { countDraft, openCorrection } from "./counting.ts";
import { catchOf, fishIn, openInterviewCorrection } from "./interviewing.ts";
import { placeName } from "./plan.ts";

const fates = (kept: number, released: number) =>
  [kept && `${kept} kept`, released && `${released} released`].filter(Boolean).join(", ");

export const listings = {
  count(record, project) {
    const { id, fields } = record;
    const draft = countDraft(project, id);
    const running = draft && !draft.before;
    const result = fields.status === "finished" ? counted(fields.anglers, "angler") : fields.status;
    return {
      title: `Count ${fields.pass}: ${result}`,
      detail: placeName(project, fields),
      at: fields.started_at,
      correct() {
        if (!running) openCorrection(project, record);
        go(`${running ? "count" : "count-form"}/${id}`);
      },
    };
  },

  interview(record, project) {
    const { fields } = record;
    const lines = catchOf(project, record);
    const hours = tripHours(fields);
    const skipped = fields.refused ? "refused" : fields.repeat && "already interviewed";
    const caught = fates(fishIn(lines, "kept"), fishIn(lines, "released")) || "no catch";
    return {
      title: `Party of ${fields.anglers}: ${skipped || caught}`,
      detail: dotted(placeName(project, fields), hours && duration(hours * HOUR)),
      at: fields.ended_at,
      correct() {
        openInterviewCorrection(project, record);
        go(`interview/${record.id}`);
      },
    };
  },

  catch: ({ fields }, project) => ({
    title: `${project.nameOf("species", fields.species)}: ${fates(fields.kept, fields.released) || "none"}`,
    detail: dotted(
      fields.mark && project.nameOf("mark", fields.mark),
      fields.length_mm && measure(fields.length_mm, UNITS[project.units].mm),
      fields.sex,
      fields.scale_card && `card ${fields.scale_card}`,
      fields.tag_number && `tag ${fields.tag_number}`,
    ),
  }),

  arrival: ({ fields }, project) => ({
    title: `Reached ${fields.checkpoint}`,
    detail: dotted(placeName(project, fields), `due ${project.zone.clock(fields.due_at)}`),
    at: fields.arrived_at,
  }),

  missed_day: ({ fields }, project) => ({
    title: "Missed day",
    detail: dotted(placeName(project, fields), fields.reason),
  }),
} satisfies Kind<Records>["listings"];
