// A handout's text, divided so that joining the parts gives it back.

export interface Question {
  name: string;
  /** From `:question` to the end of the commands that set it up. */
  lead: string;
  answer: string;
  /** The blank lines before the next question. */
  gap: string;
}

export interface Sheet {
  head: string;
  questions: Question[];
}

const LEAD = /^:question[ \t]*(.*)\n?(?:--(?: .*)?\n)*(?::(?:load|strategy|notation|set) .*\n)*/;
const STUDENT = /^:student\b[ \t]*(.*)$/m;

export function isHandout(text: string): boolean {
  return /^:question\b/m.test(text);
}

export function sheetOf(text: string): Sheet {
  const [head, ...parts] = `\n${text}`.split(/(?<=\n)(?=:question\b)/);
  const questions = parts.map((part) => {
    const [lead = "", name = ""] = LEAD.exec(part) ?? [];
    const answer = part.slice(lead.length).replace(/\n+$/, "");
    return {
      name,
      lead: lead.endsWith("\n") ? lead : `${lead}\n`,
      answer,
      gap: part.slice(lead.length + answer.length) || "\n",
    };
  });
  return { head: head.slice(1), questions };
}

export function textOf({ head, questions }: Sheet): string {
  return head + questions.map(({ lead, answer, gap }) => lead + answer + gap).join("");
}

export function studentOf({ head }: Sheet): string {
  return STUDENT.exec(head)?.[1] ?? "";
}

export function sign(sheet: Sheet, student: string) {
  const line = `:student ${student.trim()}`;
  sheet.head = STUDENT.test(sheet.head) ? sheet.head.replace(STUDENT, () => line) : `${sheet.head}${line}\n\n`;
}

/** The comments of a stretch, without their dashes. */
export function commentsOf(text: string): string[] {
  return text.split("\n").flatMap((line) => (/^--( |$)/.test(line) ? [line.slice(3)] : []));
}
