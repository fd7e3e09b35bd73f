// What a view of an expression is given.

import type { Session } from "../engine/session.ts";
import type { Progress } from "../work/work.ts";

export interface Subject {
  /** The expression, as it was typed. */
  text: string;
  /** Its own, as it stood before the expression. */
  session: Session;
  progress: Progress;
  /** Tells that `progress` has changed. An answer is worth keeping for good; a place is not. */
  keep(isAnswer: boolean): void;
}

/** A view with a session behind it. */
export interface Live extends View {
  /** The command whose reply is what a download holds. */
  command?: string;
}

/** Thrown when a command that a view needs is refused, so that the refusal is shown in its place. */
export class Refusal extends Error {
  constructor(
    readonly reply: Reply,
    readonly source = "",
  ) {
    super(reply.kind);
  }
}

export function expect<Kind extends string>(kind: Kind, reply: Reply, source = "") {
  if (reply.kind !== kind) throw new Refusal(reply, source);
  return reply as Extract<Reply, { kind: Kind }>;
}

/** A command and its argument, whose later lines are indented so that they stay part of it. */
export function command(name: string, argument: string): string {
  return `:${name} ${argument.replaceAll("\n", "\n  ")}`;
}
