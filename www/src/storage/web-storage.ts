// The browser's storage, which may be full or disabled. Nothing here throws.

type Area = "localStorage" | "sessionStorage";

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export function read(key: string, area: Area = "localStorage"): Record<string, unknown> | undefined {
  return attempt(() => JSON.parse(window[area].getItem(key) ?? "") ?? undefined);
}

/** False if it could not be stored. */
export function write(key: string, value: object, area: Area = "localStorage"): boolean {
  const store = (): boolean => {
    window[area].setItem(key, JSON.stringify(value));
    return true;
  };
  return attempt(store) ?? false;
}

export function remove(key: string): void {
  attempt(() => localStorage.removeItem(key));
}

export function keys(): string[] {
  return attempt(() => Object.keys(localStorage)) ?? [];
}
