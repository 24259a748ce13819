import { optionsOf, Select } from "../kit/index.ts";
import { type Creel, myAssignments, type Work, workOf } from "./plan.ts";

interface Props {
  project: Creel;
  work: Partial<Work>;
  onChange(work: Partial<Work>): void;
}

/** Moves a record to another section, and to that section's assignment if there is one. */
export function SectionField({ project, work, onChange }: Props) {
  const move = (section = work.section) => {
    const assignment = myAssignments(project).find(
      ({ fields }) =>
        fields.section === section && fields.date === work.date && fields.period === work.period,
    );
    onChange(assignment ? workOf(assignment) : { section, assignment: undefined });
  };
  const options = optionsOf(project.register("section"));
  return <Select label="Section" options={options} value={work.section} onChange={move} />;
}
