// The languages of the page.

export interface Calculus {
  readonly name: string;
  readonly title: string;
  readonly extension: string;
  /** The words that can follow `#`. */
  readonly directives: string;
  /** Whether its terms have types. */
  readonly isTyped: boolean;
}

export const CALCULI: readonly Calculus[] = [
  {
    name: "cduce",
    title: "CDuce",
    extension: "cd",
    directives: "check solve type sample samples typeof accept captures automaton env builtins help dialect",
    isTyped: true,
  },
  {
    name: "bcd",
    title: "BCD",
    extension: "bcd",
    directives: "check consistent wf member model",
    isTyped: false,
  },
  {
    name: "gradual",
    title: "Gradual",
    extension: "gtlc",
    directives: "check consistent precision guarantee semantics",
    isTyped: true,
  },
  { name: "sequent", title: "Sequent", extension: "seq", directives: "", isTyped: true },
];

/** The Markdown of lessons is edited, saved and checked much as a program is. */
export const LESSON: Calculus = {
  name: "lesson",
  title: "Lesson",
  extension: "md",
  directives: "",
  isTyped: false,
};

export function calculusOfFile(path: string): Calculus | undefined {
  return CALCULI.find(({ extension }) => path.toLowerCase().endsWith(`.${extension}`));
}
