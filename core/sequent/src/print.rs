//! Trees as text, in the Unicode spelling of the syntax.

use crate::form::{Form, Pattern, Sort};
use crate::tree::Node;
use setwise_companion::shortened;

const LONGEST_QUOTE: usize = 160;

pub(crate) fn print(tree: &Node, longest: usize) -> String {
    let mut text = String::new();
    write(tree, 0, &mut text, longest);
    text
}

pub(crate) fn quote(tree: &Node) -> String {
    shortened(&print(tree, 2 * LONGEST_QUOTE), LONGEST_QUOTE)
}

/// How tightly the form binds, and its text. There, `$ij` is part `i` in a place that needs tightness `j`,
/// and `@ij` is variable `j` of part `i`.
fn template(tree: &Node) -> (u8, &'static str) {
    match tree.form {
        Form::Nat => (9, "nat"),
        Form::True => (9, "true"),
        Form::False => (9, "false"),
        Form::Refl => (9, "refl"),
        Form::Trivial => (9, "tt"),
        Form::Empty => (9, "[]"),
        Form::Top => (9, "'top"),
        Form::Elided => (9, "…"),
        Form::Arrow => (1, "$02 -> $11"),
        Form::Product if !tree.part(1).mentions(tree.binder(1, 0)) => (1, "$02 -> $10"),
        Form::Product => (0, "Π @10:$01. $10"),
        Form::Exists => (0, "∃ @10:$01. $10"),
        Form::Forall => (0, "∀ @10:$01. $10"),
        Form::Nu => (0, "ν @10(@11 := $00). $10"),
        Form::Or => (2, "$03 ∨ $12"),
        Form::And => (3, "$04 ∧ $13"),
        Form::Equal => (5, "$06 = $16"),
        Form::Rec => (7, "rec $09 [$10 | @20 @21. $20]"),
        Form::Fix => (7, "fix $09 [$10 | @20 @21. $20]"),
        Form::Cofix => (7, "cofix $09 [@10 @11. $10]"),
        Form::Witness => (7, "wit $09"),
        Form::Function(_) => (0, "λ@00. $00"),
        Form::Apply(_) => (7, "$07 $19"),
        Form::Pair(_) => (9, "($00, $10)"),
        Form::Inject(is_second) => (7, if is_second { "inr $09" } else { "inl $09" }),
        Form::Project(half) => {
            (7, half.map_or("prf $09", |is_second| if is_second { "snd $09" } else { "fst $09" }))
        }
        Form::Ascribe => (9, "($00 : $10)"),
        Form::Mu => (0, "μ@00. $00"),
        Form::Cut => (9, "⟨$00 ‖ $10⟩"),
        Form::Stack(_) => (0, "$09 · $10"),
        Form::Match(Pattern::Name) => (0, "μ̃ @00. $00"),
        Form::Match(Pattern::Pair(_)) => (0, "μ̃(@00, @01). $00"),
        Form::Match(Pattern::Case) => (0, "μ̃[@00. $00 | @10. $10]"),
        Form::Match(Pattern::Equation) => (0, "μ̃=. $00"),
        Form::Eliminate(Pattern::Name) => (0, "let @10 = $00 in $10"),
        Form::Eliminate(Pattern::Pair(Sort::Proof)) => (0, "split $00 as (@10, @11) in $10"),
        Form::Eliminate(Pattern::Pair(_)) => (0, "dest $00 as (@10, @11) in $10"),
        Form::Eliminate(Pattern::Case) => (0, "case $00 of [@10. $10 | @20. $20]"),
        Form::Eliminate(Pattern::Equation) => (7, "subst $09 $19"),
        Form::Successor(_) => (7, ""),
        Form::Resume => (0, ""),
        _ => (9, ""),
    }
}

fn write(tree: &Node, needed: u8, text: &mut String, longest: usize) {
    if text.len() > longest {
        return text.push('…');
    }
    let (own, template) = template(tree);
    text.extend((own < needed).then_some('('));
    let mut signs = template.chars();
    while let Some(sign) = signs.next() {
        let mut digit = || signs.next().and_then(|digit| digit.to_digit(10)).unwrap_or(0) as usize;
        match sign {
            '$' => write(tree.part(digit()), digit() as u8, text, longest),
            '@' => *text += &tree.parts[digit()].binders[digit()].name,
            _ => text.push(sign),
        }
    }
    write_irregular(tree, text, longest);
    text.extend((own < needed).then_some(')'));
}

fn write_irregular(tree: &Node, text: &mut String, longest: usize) {
    let mut applied = |head: &str, first: usize| {
        *text += head;
        for (index, part) in tree.parts.iter().skip(first).enumerate() {
            *text += if index == 0 { "(" } else { ", " };
            write(&part.body, 0, text, longest);
        }
        text.extend((tree.parts.len() > first).then_some(')'));
    };
    match &tree.form {
        Form::Variable(variable) => *text += &variable.name,
        Form::Constant(symbol) => *text += &symbol.name,
        Form::Named(name) | Form::Use(_, name) => *text += name,
        Form::Number(number) => *text += &number.to_string(),
        Form::Atom(symbol) => applied(&symbol.name, 0),
        Form::Predicate(name) => applied(name, 1),
        Form::Holds => applied(&print(tree.part(0), longest), 1),
        Form::Successor(count) => {
            let outer = usize::try_from(count - 1).map_or(longest, |outer| outer.min(longest));
            *text += &("S (".repeat(outer) + "S ");
            write(tree.part(0), 9, text, longest);
            *text += &")".repeat(outer);
        }
        Form::Resume => {
            let (names, cells) = (&tree.parts[0].binders, tree.part(0));
            *text += &format!("μ̃[{0}]. ⟨{0} ‖ ", names[0].name);
            write(cells.part(0), 0, text, longest);
            text.push('⟩');
            for (name, content) in names.iter().zip(&cells.parts).skip(1) {
                if text.len() <= longest {
                    *text += &format!("[{} := ", name.name);
                    write(&content.body, 0, text, longest);
                    text.push(']');
                }
            }
        }
        _ => {}
    }
}
