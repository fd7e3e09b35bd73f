// A derivation that is built from its root. The library says what each rule leaves to derive, and judges each node.

import type { Session } from "../engine/session.ts";
import { plain } from "./replies.ts";
import { command, expect } from "./subject.ts";

/** What is left open in a judgment: `?` or `?1`, but not the test `?some`. */
const BLANK = /\?\d*(?![\p{L}_])/gu;
const MOST_PREMISES = 50;

export class Goal {
  rule: string | null = null;
  premises: Goal[] = [];
  /** What has been written in each blank. */
  answers: string[];
  /** Whether its rule has been found to give it from its premises. */
  isRight = false;
  fault: Doc | null = null;

  constructor(
    readonly pattern: Doc,
    readonly parent: Goal | null,
  ) {
    this.answers = (pattern.text.match(BLANK) ?? []).map(() => "");
  }

  /** The stretches of the pattern between its blanks. */
  get pieces(): Doc[] {
    const roles = [...this.pattern.roles.matchAll(/(\d*)(\D)/g)].map(([, length, role]) =>
      role.repeat(Number(length || 1)),
    );
    const cuts = [...this.pattern.text.matchAll(BLANK)].map(({ index, 0: blank }) => [index, index + blank.length]);
    return [0, ...cuts.map(([, end]) => end)].map((start, index) => ({
      text: this.pattern.text.slice(start, cuts[index]?.[0]),
      roles: roles
        .join("")
        .slice(start, cuts[index]?.[0])
        .replace(/(.)\1*/g, (run) => run.length + run[0]),
    }));
  }

  get judgment(): Doc {
    const blanks = this.pattern.text.match(BLANK) ?? [];
    const docs = this.pieces.flatMap((piece, index) =>
      index in blanks ? [piece, plain(this.answers[index] || blanks[index])] : [piece],
    );
    return { text: docs.map((doc) => doc.text).join(""), roles: docs.map((doc) => doc.roles).join("") };
  }

  get isFilled(): boolean {
    return this.answers.every(Boolean);
  }

  /** The first node that needs something, premises before their conclusion. */
  get next(): Goal | null {
    if (this.rule === null || this.fault) return this;
    for (const premise of this.premises) {
      const next = premise.next;
      if (next) return next;
    }
    return this.isRight ? null : this;
  }

  /** In pre-order. */
  get all(): Goal[] {
    return [this, ...this.premises.flatMap((premise) => premise.all)];
  }

  /** As `:check` reads it. */
  written(indent = ""): string {
    if (this.rule === null) return `${indent}${this.judgment.text} ?`;
    const premises = this.premises.map((premise) => `\n${premise.written(`${indent}  `)}`).join(";");
    return `${indent}${this.judgment.text} by ${this.rule} {${premises}${premises && `\n${indent}`}}`;
  }

  /** The claim that a rule gives this node from these premises, which are taken on trust. */
  claim(rule: string, premises: Goal[]): string {
    const given = premises.map((premise) => `\n  ${premise.judgment.text} ?`).join(";");
    return command("check", `${this.judgment.text} by ${rule} {${given}\n}`);
  }

  /** Checks this node as far as its premises are filled in, adds those that follow, and goes on to its parent. */
  async review(session: Session): Promise<void> {
    [this.isRight, this.fault] = [false, null];
    while (
      this.rule !== null &&
      this.premises.every((premise) => premise.isFilled) &&
      this.premises.length < MOST_PREMISES
    ) {
      const { finding, reason, missing } = findingOf(await session.peek(this.claim(this.rule, this.premises)));
      if (!missing) {
        [this.isRight, this.fault] = [finding === "right" && this.isFilled, reason ?? null];
        break;
      }
      this.premises.push(new Goal(missing, this));
    }
    // A wrong output must not lead the parent on.
    if (!this.fault) await this.parent?.review(session);
  }

  /** Forgets the premises after this one, which were made from what it said before. */
  dropLaterPremises() {
    if (this.parent && this.answers.length > 0) this.parent.premises.length = this.parent.premises.indexOf(this) + 1;
  }
}

export function findingOf(reply: Reply): Finding {
  if (reply.kind === "error") return { finding: "wrong", reason: plain(reply.body.message) };
  const { tree, reason } = expect("answer", reply).body;
  const [root, ...premises] = tree?.nodes ?? [];
  const unreadable = root?.finding === "unchecked" ? premises.find((premise) => premise.reason) : undefined;
  return unreadable ?? root ?? { finding: "wrong", reason: reason ?? plain("this is not a judgment") };
}
