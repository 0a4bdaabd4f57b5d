// Generated from the scanners. To refresh: UPDATE=1 cargo test typescript

// biome-ignore format: one line for each calculus
export const KEYWORDS: Record<string, readonly string[]> = {
  cduce: ["and", "debug", "div", "else", "from", "fun", "if", "in", "include", "let", "map", "match", "mod", "namespace", "not", "open", "or", "ref", "schema", "select", "then", "transform", "try", "type", "using", "validate", "where", "with", "xtransform"],
  bcd: ["fun", "let", "rec", "in", "if", "then", "else", "true", "false"],
  gradual: ["fun", "let", "rec", "in", "if", "then", "else", "true", "false"],
  sequent: ["calculus", "atom", "const", "coconst", "def", "pred", "theorem", "run", "eval", "machine", "cps", "fun", "mu", "let", "in", "split", "dest", "as", "case", "of", "S", "wit", "prf", "fst", "snd", "inl", "inr", "exfalso", "catch", "throw", "subst", "rec", "fix", "cofix", "refl", "tt", "nat", "forall", "exists", "pi", "nu", "true", "false"],
};
