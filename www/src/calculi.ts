// The languages of the page.

export interface Calculus {
  readonly name: string;
  readonly title: string;
  readonly extension: string;
}

export const CALCULI: readonly Calculus[] = [{ name: "cduce", title: "CDuce", extension: "cd" }];

export function calculusOfFile(path: string): Calculus | undefined {
  return CALCULI.find(({ extension }) => path.toLowerCase().endsWith(`.${extension}`));
}
