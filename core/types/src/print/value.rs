//! The shapes of a single value. Its type is made of single constants and constructors, so nothing needs
//! to be decided.

use super::empty_strings::{mark_empty_strings, with_empty_strings};
use super::notation::Notation;
use super::shape::{LAYOUT_WORK, Others, RecordField, Shape, Shapes};
use super::writer::Precedence;
use crate::store::literal::Literal;
use crate::store::syntax::Regex;
use crate::{Exhausted, Kind, Type, Types};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

/// `value` is a member of `type_`.
pub(super) fn describe(
    types: &mut Types,
    notation: &Notation,
    value: Type,
    type_: Type,
) -> Result<Shapes, Exhausted> {
    let root = with_empty_strings(types, value, type_);
    let mut shapes = Shapes {
        root: Shape::Part(root),
        parts: IndexMap::default(),
        is_value: true,
        has_variables: false,
    };
    let mut improper = FxHashSet::default();
    let mut pending = vec![root];
    while let Some(part) = pending.pop() {
        if !shapes.parts.contains_key(&part) {
            let mut shape = shape_of(types, notation, part.type_, &mut improper)?;
            mark_empty_strings(types, notation, &mut shape, part.writing);
            let height = pending.len();
            shape.mentions(&mut pending);
            types.spend(LAYOUT_WORK * (1 + (pending.len() - height) / 4))?;
            shapes.parts.insert(part, shape);
        }
    }
    Ok(shapes)
}

fn constructor(types: &Types, value: Type) -> Option<&Literal> {
    let clause = Kind::CONSTRUCTED
        .iter()
        .find_map(|&kind| types.clauses_of(value, kind).first())?;
    types
        .clause(*clause)
        .as_literal()
        .map(|id| types.literal(id))
}

fn is_string(types: &Types, mut value: Type) -> bool {
    while let Some(cell) = constructor(types, value)
        .filter(|cell| cell.kind == Kind::Pair && types.as_character(cell.columns[0]).is_some())
    {
        types.budget.charge_steps(4);
        value = cell.columns[1];
    }
    value == Type::NIL
}

/// `improper` remembers the pairs that are known not to end in `[]`.
pub(super) fn shape_of(
    types: &mut Types,
    notation: &Notation,
    value: Type,
    improper: &mut FxHashSet<Type>,
) -> Result<Shape, Exhausted> {
    types.budget.check()?;
    let Some(Literal {
        kind,
        labels,
        columns,
    }) = constructor(types, value).cloned()
    else {
        return Ok(if value == Type::FLOAT {
            Shape::word("0.")
        } else {
            Shape::union(notation.constants(types, value))
        });
    };
    Ok(match kind {
        Kind::Pair => {
            let mut items = Vec::new();
            let mut cells = Vec::new();
            let mut rest = value;
            while let Some(cell) = constructor(types, rest)
                .filter(|cell| cell.kind == Kind::Pair && !improper.contains(&rest))
            {
                types.budget.charge_steps(4);
                items.push(Regex::Item(cell.columns[0].into()));
                cells.push(std::mem::replace(&mut rest, cell.columns[1]));
            }
            let is_string = |part| part != Type::NIL && is_string(types, part);
            if is_string(columns[0]) && is_string(columns[1]) {
                return Ok(Shape::Pair(columns[0].into(), columns[1].into()));
            }
            if rest == Type::NIL {
                return Ok(Shape::Sequence(Regex::Chain(items)));
            }
            improper.extend(cells);
            Shape::Pair(columns[0].into(), columns[1].into())
        }
        Kind::Element => Shape::Element([0, 1, 2].map(|index| columns[index].into())),
        Kind::Record => {
            let field = |(&label, &type_): (_, &Type)| RecordField {
                label: notation.label(types, label),
                is_optional: false,
                type_: type_.into(),
            };
            let mut fields: Vec<RecordField> = labels.iter().zip(&columns).map(field).collect();
            fields.sort_by(|left, right| left.label.cmp(&right.label));
            Shape::Record {
                fields,
                others: Others::Closed,
            }
        }
        _ => {
            let mut one_line = notation.clone();
            one_line.width = usize::MAX / 2;
            let clause = types
                .clauses_of(columns[0], Kind::Function)
                .first()
                .copied();
            let mut arrows = clause.map(|id| types.arrows_of(id)).unwrap_or_default();
            if arrows.is_empty() {
                arrows.push([Type::EMPTY, Type::ANY]);
            }
            let mut side = |type_: Type| {
                types.spend(LAYOUT_WORK)?;
                Ok(types.print_with(type_.into(), &one_line, false, Precedence::Union))
            };
            let mut texts = Vec::new();
            for [domain, result] in arrows {
                texts.push(format!("{} -> {}", side(domain)?, side(result)?));
            }
            Shape::Function(texts.join(" ; "))
        }
    })
}
