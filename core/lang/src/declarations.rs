//! A program's names as TypeScript declarations, which say how `boundary` makes their values look (§11.4).
//!
//! Invariant: a TypeScript type holds every value that the CDuce type is converted to. It may hold more, as it
//! has no intervals, differences or regular expressions; the boundary checks the rest.

use crate::boundary::{Look, NilLook, spell};
use crate::problem::Fallible;
use crate::program::{Meaning, Program};
use indexmap::{IndexMap, IndexSet};
use setwise_types::{Exhausted, Integer, Kind, Name, Record, Type};
use std::rc::Rc;

/// A part that lies deeper gets a name of its own, which also bounds the recursion.
const DEEPEST: usize = 6;
/// More constants than this are widened to their kind, and more tuples to an array.
const MOST_CASES: usize = 12;
const LONGEST_TUPLE: usize = 16;
const GREATEST_SAFE_INTEGER: i64 = (1 << 53) - 1;

/// Names that TypeScript keeps for itself, or that the file uses. All of TypeScript's are in lower case.
fn is_free(name: &str) -> bool {
    name.starts_with(char::is_uppercase) && name != "Names"
}

struct Writer<'p> {
    program: &'p mut Program,
    /// The types that have a name, in the order in which they are written out.
    names: IndexMap<Type, String>,
    /// The types that are being written, outermost first.
    open: Vec<Type>,
}

pub(crate) fn declarations(program: &mut Program) -> Fallible<String> {
    let mut declared: Vec<_> = program.type_declarations.iter().collect();
    declared.sort_by_key(|(_, at)| (at.file, at.start));
    let declared: Vec<String> = declared.into_iter().map(|(name, _)| name.clone()).collect();
    let mut writer = Writer {
        program,
        names: IndexMap::new(),
        open: Vec::new(),
    };
    for name in declared {
        if let Some(&Meaning::Type(type_)) = writer.program.names.get(&name) {
            let type_ = writer.program.types.without_dynamic(type_)?;
            writer.name(type_, &name);
        }
    }

    let mut members = String::new();
    for global in writer.program.visible_globals() {
        let type_ = writer.program.type_for_host(global)?;
        let own = writer.program.global(global).clone();
        let written = writer.program.print_briefly(own.written()).marked();
        let comment = written.split_whitespace().collect::<Vec<_>>().join(" ");
        members += &format!("  /** `{}` */\n", comment.replace("*/", "*\\/"));
        members += &format!("  {}: {};\n", key(&own.name), writer.text(type_)?);
    }

    let mut file = "// The names of a CDuce program, for `engine.open<Names>(…)`.\n\n".to_owned();
    let mut index = 0;
    while let Some((&type_, name)) = writer.names.get_index(index) {
        let name = name.clone();
        file += &format!("export type {name} = {};\n\n", writer.unfolded(type_)?);
        index += 1;
    }
    writer.program.types.spend(0)?;
    Ok(format!("{file}export interface Names {{\n{members}}}\n"))
}

fn quoted(text: &str) -> String {
    let escaped = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character.is_control() || matches!(character, '\u{2028}' | '\u{2029}') => {
            format!("\\u{:04x}", u32::from(character))
        }
        _ => character.to_string(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

fn key(label: &str) -> String {
    let is_plain = label.starts_with(|first: char| !first.is_ascii_digit())
        && label
            .chars()
            .all(|next| next.is_ascii_alphanumeric() || next == '_');
    if is_plain {
        label.to_owned()
    } else {
        quoted(label)
    }
}

fn union(cases: impl IntoIterator<Item = String>) -> String {
    let cases: IndexSet<String> = cases.into_iter().filter(|case| case != "never").collect();
    if cases.len() > 1 {
        let cases: Vec<String> = cases
            .into_iter()
            .map(|case| bracketed_if(case, "("))
            .collect();
        return cases.join(" | ");
    }
    cases
        .into_iter()
        .next()
        .unwrap_or_else(|| "never".to_owned())
}

/// A function type starts with a parenthesis, and needs more around it inside a union.
fn bracketed_if(text: String, start: &str) -> String {
    if text.starts_with(start) && text.contains("=>") {
        format!("({text})")
    } else {
        text
    }
}

fn array(item: String) -> String {
    if item.contains(" | ") || item.contains("=>") {
        format!("({item})[]")
    } else {
        format!("{item}[]")
    }
}

impl Writer<'_> {
    fn look(&mut self, type_: Type) -> Result<Rc<Look>, Exhausted> {
        self.program.looks.of(&mut self.program.types, type_)
    }

    fn name(&mut self, type_: Type, wish: &str) -> String {
        if let Some(known) = self.names.get(&type_) {
            return known.clone();
        }
        let plain = |next: char| {
            if next.is_ascii_alphanumeric() {
                next
            } else {
                '_'
            }
        };
        let wish: String = wish.chars().map(plain).collect();
        let stem = if is_free(&wish) {
            wish
        } else {
            format!("T_{wish}")
        };
        let mut name = stem.clone();
        let mut number = 1;
        while self.names.values().any(|taken| *taken == name) {
            number += 1;
            name = format!("{stem}{number}");
        }
        self.names.insert(type_, name.clone());
        name
    }

    fn text(&mut self, type_: Type) -> Fallible<String> {
        self.program.types.spend(8 + self.names.len() / 8)?;
        let has_parts = Kind::ALL.into_iter().any(|kind| {
            !kind.is_constant() && self.program.types.restrict(type_, kind) != Type::EMPTY
        });
        let is_plain = type_ == Type::ANY || type_ == self.program.types.any_string();
        if is_plain || !has_parts && !self.names.contains_key(&type_) {
            return self.unfolded(type_);
        }
        if self.names.contains_key(&type_)
            || self.open.contains(&type_)
            || self.open.len() >= DEEPEST
        {
            return Ok(self.name(type_, "Part"));
        }
        self.open.push(type_);
        let text = self.unfolded(type_)?;
        self.open.pop();
        // It has met itself on the way, and has a name now.
        Ok(self.names.get(&type_).cloned().unwrap_or(text))
    }

    fn unfolded(&mut self, type_: Type) -> Fallible<String> {
        let constructed = [Type::PAIR, Type::RECORD, Type::ELEMENT, Type::FUNCTION];
        let constructed = self.program.types.union_all(&constructed);
        if self.program.types.is_subtype(constructed, type_)? {
            return Ok("unknown".to_owned());
        }
        let look = self.look(type_)?;
        let mut cases = self.numbers(type_);
        cases.extend(self.atoms_and_characters(type_)?);
        cases.extend(self.sequences(type_, &look)?);
        for case in &look.records {
            cases.push(self.record(&case.record)?);
        }
        for &[tag, attributes, content] in &look.elements {
            let (tag, attributes) = (self.text(tag)?, self.text(attributes)?);
            let content = self.content(content)?;
            cases.push(format!(
                "{{ tag: {tag}; attributes: {attributes}; content: {content} }}"
            ));
        }
        for arrows in self.program.types.interfaces(type_)? {
            cases.push(self.function(&arrows)?);
        }
        if cases.iter().any(|case| case == "string") {
            cases.retain(|case| !case.starts_with('"'));
        }
        Ok(union(cases))
    }

    fn numbers(&self, type_: Type) -> Vec<String> {
        let safe = |bound: &Option<Integer>| {
            let small = i64::try_from(bound.as_ref()?).ok()?;
            (-GREATEST_SAFE_INTEGER..=GREATEST_SAFE_INTEGER)
                .contains(&small)
                .then_some(small)
        };
        let types = &self.program.types;
        let mut literals = Vec::new();
        for (low, high) in types.intervals(type_) {
            let (Some(low), Some(high)) = (safe(&low), safe(&high)) else {
                return vec!["number".to_owned(), "bigint".to_owned()];
            };
            literals.extend(
                (low..=high)
                    .take(MOST_CASES + 1)
                    .map(|number| number.to_string()),
            );
        }
        if literals.len() > MOST_CASES || !types.are_plainly_disjoint(type_, Type::FLOAT) {
            return vec!["number".to_owned()];
        }
        literals
    }

    fn atoms_and_characters(&mut self, type_: Type) -> Fallible<Vec<String>> {
        let types = &mut self.program.types;
        let mut cases = match [Name::TRUE, Name::FALSE].map(|name| types.has_atom(type_, name)) {
            [true, true] => vec!["boolean".to_owned()],
            [true, false] => vec!["true".to_owned()],
            [false, true] => vec!["false".to_owned()],
            [false, false] => Vec::new(),
        };
        let ranges = types.character_ranges(type_).into_iter();
        let characters = ranges
            .flat_map(|(first, last)| first..=last)
            .take(MOST_CASES + 1);
        let mut texts: Vec<String> = characters.map(String::from).collect();
        let special = types.union(Type::BOOL, Type::NIL);
        let atoms = types.restrict(type_, Kind::Atom);
        let mut rest = types.difference(atoms, special);
        // An enumeration is worth listing at some length.
        let most = texts.len().min(MOST_CASES) + 8 * MOST_CASES;
        let has_many_characters = texts.len() > MOST_CASES;
        while texts.len() <= most
            && let Some(witness) = types.witness(rest)?
            && let Some(name) = types.as_atom(witness.as_type())
        {
            texts.push(spell(types, name));
            rest = types.difference(rest, witness.as_type());
        }
        if has_many_characters || texts.len() > most {
            cases.push("string".to_owned());
        } else {
            cases.extend(texts.iter().map(|text| quoted(text)));
        }
        Ok(cases)
    }

    fn sequences(&mut self, type_: Type, look: &Look) -> Fallible<Vec<String>> {
        let mut cases = Vec::new();
        let mut arrays = type_;
        if look.has_text && !look.is_mixed {
            cases.push("string".to_owned());
            let types = &mut self.program.types;
            let strings = types.difference(types.any_string(), Type::NIL);
            arrays = types.difference(type_, strings);
        }
        let has_arrays = !self.look(arrays)?.pairs.is_empty();
        let mut has_plain_array = false;
        if has_arrays {
            let mut tuples = Vec::new();
            if !self.tuples(arrays, &mut Vec::new(), &mut Vec::new(), &mut tuples)? {
                tuples = vec![array(self.all_parts(arrays)?)];
            }
            has_plain_array = tuples.iter().any(|tuple| tuple.ends_with("[]"));
            cases.extend(tuples);
        }
        match look.nil {
            _ if !look.has_nil => {}
            NilLook::List if has_plain_array => {}
            NilLook::List => cases.push("[]".to_owned()),
            NilLook::Text => cases.push("string".to_owned()),
            NilLook::Null => cases.push("null".to_owned()),
        }
        Ok(cases)
    }

    /// Adds a tuple for each way through the pairs, after `before`. `false` if those are too many, or loop.
    fn tuples(
        &mut self,
        state: Type,
        passed: &mut Vec<Type>,
        before: &mut Vec<String>,
        tuples: &mut Vec<String>,
    ) -> Fallible<bool> {
        if passed.contains(&state) || before.len() > LONGEST_TUPLE || tuples.len() > MOST_CASES {
            return Ok(false);
        }
        let look = self.look(state)?;
        let ending_in = |before: &[String], last: String| {
            format!("[{}]", [before, &[last]].concat().join(", "))
        };
        if !before.is_empty() && look.is_text {
            tuples.push(ending_in(before, self.text(state)?));
            return Ok(true);
        }
        let types = &mut self.program.types;
        let star = types.star(look.item);
        if !look.pairs.is_empty() && types.are_equivalent(state, star)? {
            let items = array(self.text(look.item)?);
            tuples.push(if before.is_empty() {
                items
            } else {
                ending_in(before, format!("...{items}"))
            });
            return Ok(true);
        }
        if !before.is_empty() {
            let going_on = types.union(Type::PAIR, Type::NIL);
            let last = types.difference(state, going_on);
            if !types.is_empty(last)? {
                tuples.push(ending_in(before, self.text(last)?));
            }
            tuples.extend(look.has_nil.then(|| format!("[{}]", before.join(", "))));
        }
        passed.push(state);
        for &[item, rest] in &look.pairs {
            before.push(self.text(item)?);
            if !self.tuples(rest, passed, before, tuples)? {
                return Ok(false);
            }
            before.pop();
        }
        passed.pop();
        Ok(true)
    }

    /// The items of a chain of pairs, the last parts other than `[]`, and whether some rest is a string.
    fn parts(&mut self, type_: Type) -> Fallible<(Type, bool)> {
        let mut states = IndexSet::from([type_]);
        let mut parts = Vec::new();
        let mut has_text = false;
        let mut index = 0;
        while let Some(&state) = states.get_index(index) {
            let look = self.look(state)?;
            let types = &mut self.program.types;
            let going_on = types.union(Type::PAIR, Type::NIL);
            parts.extend((index > 0).then(|| types.difference(state, going_on)));
            parts.push(look.item);
            has_text |= look.is_text;
            states.extend(look.pairs.iter().map(|&[_, rest]| rest));
            index += 1;
        }
        Ok((self.program.types.union_all(&parts), has_text))
    }

    fn all_parts(&mut self, type_: Type) -> Fallible<String> {
        let (parts, has_text) = self.parts(type_)?;
        let text = has_text.then(|| "string".to_owned());
        Ok(union([self.text(parts)?].into_iter().chain(text)))
    }

    /// In an element, a run of characters is one string.
    fn content(&mut self, type_: Type) -> Fallible<String> {
        let types = &mut self.program.types;
        if !types.is_subtype(type_, types.any_sequence())? {
            return Ok("unknown".to_owned());
        }
        let (parts, _) = self.parts(type_)?;
        let types = &mut self.program.types;
        let text = (!types.are_disjoint(parts, Type::CHAR)?).then(|| "string".to_owned());
        let others = types.difference(parts, Type::CHAR);
        let mut cases: Vec<String> = text.into_iter().collect();
        cases.extend(self.named_cases(others)?);
        Ok(array(union(cases)))
    }

    /// A union as the declared types that make it up, and then what is left.
    fn named_cases(&mut self, mut type_: Type) -> Fallible<Vec<String>> {
        let mut cases = Vec::new();
        let whole = type_;
        let types = &mut self.program.types;
        for (&named, name) in &self.names {
            let is_element = types.restrict(named, Kind::Element) == named;
            if is_element && !types.are_disjoint(named, type_)? && types.is_subtype(named, whole)? {
                cases.push(name.clone());
                type_ = types.difference(type_, named);
            }
        }
        cases.push(self.text(type_)?);
        Ok(cases)
    }

    fn record(&mut self, record: &Record) -> Fallible<String> {
        let mut fields = Vec::new();
        for (label, field) in &record.fields {
            let mark = if field.is_optional { "?" } else { "" };
            let label = key(&spell(&self.program.types, *label));
            fields.push(format!("{label}{mark}: {}", self.text(field.type_)?));
        }
        fields.sort();
        // An index signature must hold the named fields as well.
        if fields.is_empty() {
            fields.push(format!("[label: string]: {}", self.text(record.others)?));
        } else if record.others != Type::EMPTY {
            fields.push("[label: string]: unknown".to_owned());
        }
        Ok(format!("{{ {} }}", fields.join("; ")))
    }

    fn function(&mut self, arrows: &[[Type; 2]]) -> Fallible<String> {
        let mut signatures = Vec::new();
        for &[domain, result] in arrows {
            signatures.push((self.parameters(domain)?, self.text(result)?));
        }
        Ok(match &signatures[..] {
            [] => "(argument: never) => unknown".to_owned(),
            [(parameters, result)] => format!("({parameters}) => {result}"),
            _ => {
                let overload =
                    |(parameters, result): &(String, String)| format!("({parameters}): {result}");
                format!(
                    "{{ {} }}",
                    signatures
                        .iter()
                        .map(overload)
                        .collect::<Vec<_>>()
                        .join("; ")
                )
            }
        })
    }

    /// A tuple is several parameters, unless it reads as one sequence, as `[ Int+ ]` and `[ Int Char ]` do.
    fn parameters(&mut self, domain: Type) -> Fallible<String> {
        if domain == Type::NIL {
            return Ok(String::new());
        }
        let mut parts = Vec::new();
        let mut last = domain;
        while parts.len() < LONGEST_TUPLE
            && let look = self.look(last)?
            && look.is_tuple()
            && let [[first, rest]] = look.pairs[..]
            && self.program.types.is_subtype(last, Type::PAIR)?
        {
            parts.push(first);
            last = rest;
        }
        if parts.is_empty() || last == Type::NIL || parts.last() == Some(&self.look(last)?.item) {
            return Ok(format!("argument: {}", self.text(domain)?));
        }
        parts.push(last);
        let mut parameters = Vec::new();
        for (index, part) in parts.into_iter().enumerate() {
            parameters.push(format!("argument{}: {}", index + 1, self.text(part)?));
        }
        Ok(parameters.join(", "))
    }
}
