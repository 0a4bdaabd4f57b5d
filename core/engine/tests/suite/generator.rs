//! Seeded programs over the whole language. They are built by sort, so most are well typed; some parts
//! are of a random sort on purpose, so that the checker has something to refuse.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Int,
    Bool,
    Any,
    Ints,
    Mixed,
    Text,
    Record,
    Tree,
    Function,
    Cell,
    Unit,
}

const SORTS: [(Sort, char, &str); 11] = [
    (Sort::Int, 'I', "Int"),
    (Sort::Bool, 'B', "Bool"),
    (Sort::Any, 'A', "Any"),
    (Sort::Ints, 'L', "[ Int* ]"),
    (Sort::Mixed, 'M', "[ (Int | Char | Tree)* ]"),
    (Sort::Text, 'S', "Latin1"),
    (Sort::Record, 'R', "{ a=Int b=?Char .. }"),
    (Sort::Tree, 'T', "Tree"),
    (Sort::Function, 'F', "(Int -> Int)"),
    (Sort::Cell, 'C', "ref Int"),
    (Sort::Unit, 'U', "[]"),
];

pub(crate) const PRELUDE: &str = "type Tree = <(`a | `b) k=?Latin1>[ (Tree | Int | Char)* ]
let flip (Int -> Int ; Bool -> Bool) | n & Int -> 1 - n | b -> not b
let sum ([ Int* ] -> Int) | [] -> 0 | (n, rest) -> n + sum rest
let size (t : Tree) : Int = match t with <_ ..>[ (children::Tree | _)* ] -> 1 + sum (map (size, children));;
";

/// In a template, `$I` is an expression of a sort, `$_` one of the wanted sort, and `%I` binds a variable
/// of a sort, which stays in scope until a `§`. `$t` is the wanted sort's type.
const ANY_SORT: &[&str] = &[
    "(if $B then $_ else $_)",
    "(match $I with 0 -> $_ | %I & 1--5 -> $_§ | %I -> $_§)",
    "(match $A with %I & Int -> $_§ | (%A, %A) -> $_§ | %F & (Int -> Int) -> $_§ | %T & Tree -> $_§ | _ -> $_)",
    "(match $L with [] -> $_ | [ %I ] -> $_§ | [ %L::_*? 0 %L::_* ] -> $_§ | [ %I ; %L ] -> $_§)",
    "(match $M with [ (%L::Int | %M::_)* ] -> $_§)",
    "(match $R with { a=%I b=Char .. } -> $_§ | { c=%A else (%= := 0) .. } -> $_§)",
    "(match $T with <a k=%S>%M -> $_§ | <(%A) ..>[ %M::Int* _* ] -> $_§)",
    "(match (fun (Int -> Int) %I -> $I§) with Any \\ (Char -> Char) -> $_)",
    "(try $_ with %I & Int -> $_§ | `oops -> $_)",
    "(if $B then raise $I else $_)",
    "($U; $_)",
    "($_ : $t)",
    "($A :? $t)",
    "((fun (%I : Int) (%A : Any) : $t = $_§) $I $A)",
    "(match ($I, $_) with (%I, %_) -> $_§)",
    "(match $C with %C -> $_§)",
    "(match $F with %F -> $_§)",
];

fn templates(sort: Sort) -> (&'static [&'static str], &'static [&'static str]) {
    match sort {
        Sort::Int => (
            &["0", "1", "2", "7", "(-3)", "9223372036854775807"],
            &[
                "($I + $I)",
                "($I - $I)",
                "($I * $I)",
                "($I div $I)",
                "($I mod $I)",
                "(- $I)",
                "($F $I)",
                "(flip $I)",
                "(sum $L)",
                "(size $T)",
                "$R.a",
                "(!$C)",
                "(int_of $S)",
            ],
        ),
        Sort::Bool => (
            &["`true", "`false"],
            &[
                "($I << $I)",
                "($I >= $I)",
                "($M = $M)",
                "($A != $I)",
                "($B && $B)",
                "($B || $B)",
                "(not $B)",
                "(flip $B)",
            ],
        ),
        Sort::Any => (
            &["`oops", "'c'", "[]", "2.5"],
            &[
                "$I",
                "$B",
                "$M",
                "$R",
                "$T",
                "$F",
                "$S",
                "($A, $A)",
                "($I, $A, $L)",
                "($R \\ a)",
                "([ $T ]/@k)",
                "($M//<b ..>_)",
            ],
        ),
        Sort::Ints => (
            &["[]", "[ 1 0 2 ]"],
            &[
                "[ $I $I ]",
                "[ $I !$L ; $L ]",
                "($L @ $L)",
                "($I, $L)",
                "(map $L with %I -> $I§)",
                "(map ($F, $L))",
                "(flatten [ $L $L ])",
                "(transform $M with %I & Int -> $L§)",
                "([ $T $T ]/Int)",
                "(select ($I + y * z) from y in $L, %I & z in [ 1 2 ] where z << $I§)",
            ],
        ),
        Sort::Mixed => (
            &["[ 1 'ab' ]", "\"\""],
            &[
                "$L",
                "[ $I 'c' $T ]",
                "($M @ $S)",
                "(xtransform $M with %I & 0--5 -> $M§ | <b ..>[] -> [])",
                "([ $T ]/_)",
            ],
        ),
        Sort::Text => (
            &["\"12\"", "\"x<y\""],
            &["($S @ $S)", "(string_of $I)", "(string_of $M)", "(print_xml $T)", "[ 'a' !$S ]"],
        ),
        Sort::Record => (
            &["{ a=1 }"],
            &["{ a=$I b='b' }", "{ c=$A a=$I }", "($R + { a=$I })", "({ d=$A } + $R)", "($R \\ b)"],
        ),
        Sort::Tree => (&["<b>[]"], &["<a>$M", "<b k=$S>[ $T $I ]", "<(if $B then `a else `b)>$M"]),
        Sort::Function => (
            &["flip"],
            &[
                "(fun (%I : Int) : Int = $I§)",
                "(fun (Int -> Int ; Char -> Char) %I & Int -> $I§ | c -> c)",
                "(fun down (Int -> Int) %I & 1--3 -> down (%= - 1) + $I§ | _ -> 0)",
            ],
        ),
        Sort::Cell => (&["(ref Int 0)"], &["(ref Int $I)", "{ get=(fun (_ : []) : Int = $I) set=$C.set }"]),
        Sort::Unit => (&["[]"], &["(print $S)", "($C := $I)", "(if $B then $U)", "(let %I = 3 in $U§)"]),
    }
}

struct Generator {
    rng: Rng,
    scope: Vec<(String, Sort)>,
    count: usize,
}

impl Generator {
    fn expression(&mut self, mut sort: Sort, depth: u32) -> String {
        if self.rng.u8(..80) == 0 {
            sort = self.rng.choice(SORTS).unwrap().0;
        }
        let (leaves, own) = templates(sort);
        let variables: Vec<&String> = self
            .scope
            .iter()
            .filter(|variable| variable.1 == sort || sort == Sort::Any)
            .map(|variable| &variable.0)
            .collect();
        let template = match if depth == 0 { 0 } else { self.rng.u8(..8) } {
            0 if !variables.is_empty() && self.rng.u8(..4) > 0 => {
                return self.rng.choice(variables).unwrap().clone();
            }
            0 => self.rng.choice(leaves),
            1..=2 => self.rng.choice(ANY_SORT),
            _ => self.rng.choice(own),
        };
        let (height, mut text, mut letters) = (self.scope.len(), String::new(), template.unwrap().chars());
        let sort_of = |letter| SORTS.iter().find(|entry| entry.1 == letter).map_or(sort, |entry| entry.0);
        let mut latest = String::new();
        while let Some(letter) = letters.next() {
            match (letter, matches!(letter, '$' | '%').then(|| letters.next().unwrap())) {
                ('$', Some('t')) => text += SORTS.iter().find(|entry| entry.0 == sort).unwrap().2,
                ('$', Some(code)) => text += &self.expression(sort_of(code), depth.saturating_sub(1)),
                ('%', Some('=')) => text += &latest,
                ('%', Some(code)) => {
                    self.count += 1;
                    // Names are reused, so that variables shadow each other.
                    latest = format!("x{}", self.count % 7);
                    self.scope
                        .iter_mut()
                        .filter(|variable| variable.0 == latest)
                        .for_each(|variable| variable.1 = sort_of(code));
                    self.scope.push((latest.clone(), sort_of(code)));
                    text += &latest;
                }
                ('§', _) => self.scope.truncate(height),
                _ => text.push(letter),
            }
        }
        text
    }
}

/// An expression that may use the `PRELUDE`.
pub(crate) fn expression(seed: u64) -> String {
    let mut generator = Generator { rng: Rng::with_seed(seed), scope: Vec::new(), count: 0 };
    generator.expression(SORTS[seed as usize % SORTS.len()].0, 3 + seed as u32 % 2)
}
