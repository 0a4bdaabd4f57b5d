//! Two types as pictures, kind by kind: constants on a line, products on a plane.
//!
//! Invariant: an axis is cut so that each cell is wholly inside or outside every rectangle. So what a
//! picture shows as uncovered is exactly the difference.

use super::Explainer;
use super::brief::Sides;
use super::proof::escaping_call;
use super::subtyping::plural;
use crate::excerpt::one_line;
use crate::problem::Fallible;
use setwise_report::{Axis, Picture, Rectangle};
use setwise_types::{Field, Integer, Kind, Place, Type, Types, Written};

/// With more cells than this on an axis, there is no picture.
const MOST_CELLS: usize = 14;
/// So few constants get a cell each.
const MOST_UNITS: usize = 8;
const LONGEST_LABEL: usize = 32;

fn legend() -> [String; 3] {
    ["left side", "right side", "left only"].map(str::to_owned)
}

/// The intervals between all the bounds, with the gaps, in order.
fn integer_cells(types: &mut Types, sets: &[Type]) -> Vec<Type> {
    let intervals: Vec<_> = sets.iter().flat_map(|&set| types.intervals(set)).collect();
    let mut cuts: Vec<Integer> = intervals
        .iter()
        .flat_map(|(low, high)| [low.clone(), high.as_ref().map(|high| high + 1)])
        .flatten()
        .collect();
    cuts.sort();
    cuts.dedup();
    if let (Some(first), Some(last)) = (cuts.first().cloned(), cuts.last())
        && let Ok(count @ ..=MOST_UNITS) = usize::try_from(last - &first)
    {
        cuts = (0..=count).map(|offset| &first + offset).collect();
    }
    let is_open_below = intervals.iter().any(|interval| interval.0.is_none());
    let is_open_above = intervals.iter().any(|interval| interval.1.is_none());
    let bounds: Vec<Option<Integer>> = is_open_below
        .then_some(None)
        .into_iter()
        .chain(cuts.into_iter().map(Some))
        .chain(is_open_above.then_some(None))
        .collect();
    bounds
        .windows(2)
        .map(|pair| types.interval(pair[0].clone(), pair[1].as_ref().map(|end| end - 1)))
        .collect()
}

fn character_cells(types: &mut Types, sets: &[Type]) -> Vec<Type> {
    let ranges = sets.iter().flat_map(|&set| types.character_ranges(set));
    let mut cuts: Vec<u32> = ranges
        .flat_map(|(first, last)| [u32::from(first), u32::from(last) + 1])
        .collect();
    cuts.sort_unstable();
    cuts.dedup();
    let range = |pair: &[u32]| {
        Some(
            (pair[0]..pair[1]).filter_map(char::from_u32).next()?
                ..=(pair[0]..pair[1]).rev().find_map(char::from_u32)?,
        )
    };
    cuts.windows(2)
        .filter_map(range)
        .map(|range| types.character_range(*range.start(), *range.end()))
        .collect()
}

/// The regions of the sets' Venn diagram. `None` if there are too many.
fn regions(types: &mut Types, sets: &[Type]) -> Fallible<Option<Vec<Type>>> {
    let mut regions = vec![types.union_all(sets)];
    for &set in sets {
        let mut next = Vec::new();
        for region in regions {
            match (
                types.are_disjoint(region, set)?,
                types.is_subtype(region, set)?,
            ) {
                (true, true) => {}
                (false, false) => next.extend([
                    types.intersection(region, set),
                    types.difference(region, set),
                ]),
                _ => next.push(region),
            }
        }
        regions = next;
        if regions.len() > MOST_CELLS {
            return Ok(None);
        }
    }
    Ok(Some(regions))
}

/// The cells of an axis on which these sets lie.
fn cells(types: &mut Types, sets: &[Field]) -> Fallible<Option<Vec<Field>>> {
    let (mut cells, mut rest): (_, Vec<Type>) =
        (Vec::new(), sets.iter().map(|set| set.type_).collect());
    for (kind, cut) in [
        (
            Kind::Integer,
            integer_cells as fn(&mut Types, &[Type]) -> Vec<Type>,
        ),
        (Kind::Character, character_cells),
    ] {
        // A kind that no set cuts into is left with the others, which makes for fewer cells.
        if rest
            .iter()
            .any(|&set| ![Type::EMPTY, kind.whole()].contains(&types.restrict(set, kind)))
        {
            cells.extend(cut(types, &rest));
            rest.iter_mut()
                .for_each(|set| *set = types.difference(*set, kind.whole()));
        }
    }
    let Some(regions) = regions(types, &rest)? else {
        return Ok(None);
    };
    let missing = sets
        .iter()
        .any(|set| set.is_optional)
        .then_some(Field::optional(Type::EMPTY));
    Ok(Some(
        cells
            .into_iter()
            .chain(regions)
            .map(Field::required)
            .chain(missing)
            .collect::<Vec<_>>(),
    )
    .filter(|cells| (1..=MOST_CELLS).contains(&cells.len())))
}

/// The cells that a set meets.
fn indices(types: &mut Types, cells: &[Field], set: Field) -> Vec<usize> {
    let meets = |&index: &usize| {
        cells[index].is_optional && set.is_optional
            || types.are_disjoint(cells[index].type_, set.type_) == Ok(false)
    };
    (0..cells.len()).filter(meets).collect()
}

impl Explainer<'_> {
    /// None unless every kind that matters has a line or a plane.
    pub(super) fn pictures(
        &mut self,
        whole: Sides,
        witness: Option<Type>,
    ) -> Fallible<Vec<Picture>> {
        let left = whole.left.type_;
        let right = whole.right.type_;
        let mut pictures = Vec::new();
        let mut plain = Vec::new();
        for kind in Kind::ALL {
            let types = &mut self.program.types;
            let sides = [left, right].map(|side| types.restrict(side, kind));
            let own = witness.filter(|&witness| types.restrict(witness, kind) != Type::EMPTY);
            if types.is_empty(sides[0])? && (types.is_empty(sides[1])? || sides[1] == kind.whole())
            {
                continue;
            }
            // Kinds that are wholly in or out on both sides share one line.
            if sides
                .iter()
                .all(|side| [Type::EMPTY, kind.whole()].contains(side))
            {
                plain.push(kind);
                continue;
            }
            let picture = if kind.is_constant() {
                self.line(sides, own)?
            } else {
                self.plane(kind, sides, own)?
            };
            let Some(picture) = picture else {
                return Ok(Vec::new());
            };
            pictures.push(Picture {
                title: plural(kind).to_owned(),
                ..picture
            });
        }
        if !plain.is_empty() {
            let cells: Vec<Field> = plain
                .iter()
                .map(|kind| Field::required(kind.whole()))
                .collect();
            let mut picture = self.on_cells(&cells, [left, right], witness);
            picture.title = "whole kinds".to_owned();
            picture.columns.labels = plain
                .into_iter()
                .map(|kind| plural(kind).to_owned())
                .collect();
            pictures.push(picture);
        }
        Ok(pictures)
    }

    fn axis(&mut self, name: String, cells: &[Field]) -> Axis {
        let labels = cells
            .iter()
            .map(|&cell| one_line(&self.label(cell), LONGEST_LABEL));
        Axis {
            name,
            labels: labels.collect(),
        }
    }

    fn label(&mut self, cell: Field) -> String {
        if cell.is_optional {
            return "missing".to_owned();
        }
        let types = &mut self.program.types;
        let ranges = types.character_ranges(cell.type_);
        // The first and the last of all characters mean nothing to a reader.
        if let [(first, last)] = ranges[..]
            && first != last
            && (first == '\0') != (last == char::MAX)
            && types.restrict(cell.type_, Kind::Character) == cell.type_
        {
            let bound = types.character(if first == '\0' { last } else { first });
            let bound = self.program.print(bound);
            return if first == '\0' {
                format!("…{bound}")
            } else {
                format!("{bound}…")
            };
        }
        self.text(cell.type_)
    }

    fn on_cells(&mut self, cells: &[Field], sides: [Type; 2], witness: Option<Type>) -> Picture {
        let mut columns = |set| indices(&mut self.program.types, cells, Field::required(set));
        let [left, right] = sides.map(|side| {
            vec![Rectangle {
                columns: columns(side),
                rows: vec![0],
            }]
        });
        let position = witness.and_then(|witness| Some((witness, *columns(witness).first()?)));
        let witness = position
            .map(|(witness, column)| (one_line(&self.value(witness), LONGEST_LABEL), column, 0));
        Picture {
            title: String::new(),
            columns: self.axis(String::new(), cells),
            rows: None,
            left,
            right,
            legend: legend(),
            witness,
        }
    }

    fn line(&mut self, sides: [Type; 2], witness: Option<Type>) -> Fallible<Option<Picture>> {
        let cells = cells(&mut self.program.types, &sides.map(Field::required))?;
        Ok(cells.map(|cells| self.on_cells(&cells, sides, witness)))
    }

    /// The plane of arguments and outcomes, on which each arrow forbids a rectangle (§4.2). The left side
    /// is within the right if it forbids all that the right side does.
    pub(super) fn plane_of_calls(
        &mut self,
        held: &[[Written; 2]],
        wanted: &[[Written; 2]],
    ) -> Fallible<Option<Picture>> {
        let types = &mut self.program.types;
        let arrows = || wanted.iter().chain(held);
        let domains: Vec<Field> = arrows()
            .map(|[domain, _]| Field::required(domain.type_))
            .collect();
        let results: Vec<Field> = arrows()
            .map(|[_, result]| Field::required(result.type_))
            .collect();
        let Some(columns) = cells(types, &domains)? else {
            return Ok(None);
        };
        let named: Vec<Type> = results.iter().map(|result| result.type_).collect();
        let named = types.union_all(&named);
        let Some(mut rows) = (if named == Type::EMPTY {
            Some(Vec::new())
        } else {
            cells(types, &results)?
        }) else {
            return Ok(None);
        };
        let shown: Vec<Type> = rows.iter().map(|row| row.type_).collect();
        let shown = types.union_all(&shown);
        let others = types.complement(shown);
        let has_others = !types.is_empty(others)?;
        rows.extend(has_others.then_some(Field::required(others)));
        rows.push(Field::optional(Type::EMPTY));
        let mut forbidden = |&[domain, result]: &[Written; 2]| {
            let outcomes = Field::optional(types.complement(result.type_));
            Rectangle {
                columns: indices(types, &columns, Field::required(domain.type_)),
                rows: indices(types, &rows, outcomes),
            }
        };
        let left = wanted.iter().map(&mut forbidden).collect();
        let right = held.iter().map(&mut forbidden).collect();
        let mut outcomes = self.axis("result".to_owned(), &rows);
        outcomes
            .labels
            .truncate(rows.len() - 1 - usize::from(has_others));
        outcomes
            .labels
            .extend(has_others.then(|| "any other".to_owned()));
        outcomes.labels.push("an error".to_owned());
        Ok(Some(Picture {
            title: "the calls that each side forbids".to_owned(),
            columns: self.axis("argument".to_owned(), &columns),
            rows: Some(outcomes),
            left,
            right,
            legend: [
                "the right side forbids",
                "the left side forbids",
                "only the right side forbids",
            ]
            .map(str::to_owned),
            witness: self.escaping_point(held, wanted, [&columns, &rows])?,
        }))
    }

    fn escaping_point(
        &mut self,
        held: &[[Written; 2]],
        wanted: &[[Written; 2]],
        [columns, rows]: [&[Field]; 2],
    ) -> Fallible<Option<(String, usize, usize)>> {
        let meaning = |arrow: &[Written; 2]| arrow.map(|side| side.type_);
        let arrows: Vec<[Type; 2]> = held.iter().map(meaning).collect();
        for arrow in wanted {
            let types = &mut self.program.types;
            let Some((argument, result)) = escaping_call(types, &arrows, meaning(arrow))? else {
                continue;
            };
            let column = indices(types, columns, Field::required(argument)).pop();
            let row = indices(
                types,
                rows,
                result.map_or(Field::optional(Type::EMPTY), Field::required),
            )
            .pop();
            let result = result.map_or("error".to_owned(), |result| self.value(result));
            let text = one_line(
                &format!("{} ↦ {result}", self.value(argument)),
                LONGEST_LABEL,
            );
            return Ok(column.zip(row).map(|(column, row)| (text, column, row)));
        }
        Ok(None)
    }

    /// The products of a kind as rectangles, if they differ at no more than two places.
    fn plane(
        &mut self,
        kind: Kind,
        sides: [Type; 2],
        witness: Option<Type>,
    ) -> Fallible<Option<Picture>> {
        let types = &mut self.program.types;
        let Some((places, [left, right])) = products(types, kind, sides)? else {
            return Ok(None);
        };
        let all: Vec<&Vec<Field>> = left.iter().chain(&right).collect();
        let (mut shown, same): (Vec<usize>, Vec<usize>) = (0..places.len())
            .partition(|&index| all.iter().any(|product| product[index] != all[0][index]));
        shown.extend(
            same.into_iter()
                .rev()
                .take(2usize.saturating_sub(shown.len())),
        );
        shown.sort_unstable();
        let [across, up] = shown[..] else {
            return Ok(None);
        };
        let mut cut = |index: usize| {
            cells(
                types,
                &all.iter().map(|product| product[index]).collect::<Vec<_>>(),
            )
        };
        let (Some(columns), Some(rows)) = (cut(across)?, cut(up)?) else {
            return Ok(None);
        };
        let mut rectangle = |product: &[Field]| Rectangle {
            columns: indices(types, &columns, product[across]),
            rows: indices(types, &rows, product[up]),
        };
        let [left, right] = [&left, &right]
            .map(|products| products.iter().map(|product| rectangle(product)).collect());
        let mut picture = Picture {
            left,
            right,
            legend: legend(),
            ..Picture::default()
        };
        if let Some(witness) = witness {
            let mut position = |cells: &[Field], place| {
                let part = super::claims::side(&mut self.program.types, witness, place);
                indices(&mut self.program.types, cells, part)
                    .first()
                    .copied()
            };
            let position = position(&columns, places[across]).zip(position(&rows, places[up]));
            picture.witness = position
                .map(|(column, row)| (one_line(&self.value(witness), LONGEST_LABEL), column, row));
        }
        picture.columns = self.axis(self.place_name(places[across]), &columns);
        picture.rows = Some(self.axis(self.place_name(places[up]), &rows));
        Ok(Some(picture))
    }
}

type Products = (Vec<Place>, [Vec<Vec<Field>>; 2]);

/// The places of a kind, and each side as a union of products over them, if that is exact.
fn products(types: &mut Types, kind: Kind, sides: [Type; 2]) -> Fallible<Option<Products>> {
    let required = |columns: &[Type]| {
        columns
            .iter()
            .copied()
            .map(Field::required)
            .collect::<Vec<_>>()
    };
    match kind {
        Kind::Pair => {
            let sides = [types.pairs(sides[0])?, types.pairs(sides[1])?]
                .map(|rows| rows.iter().map(|row| required(row)).collect());
            Ok(Some((vec![Place::First, Place::Second], sides)))
        }
        Kind::Element => {
            let sides = [types.elements(sides[0])?, types.elements(sides[1])?]
                .map(|rows| rows.iter().map(|row| required(row)).collect());
            Ok(Some((
                vec![Place::Tag, Place::Attributes, Place::Content],
                sides,
            )))
        }
        Kind::Record => {
            let records = [types.records(sides[0])?, types.records(sides[1])?];
            let mut labels: Vec<_> = records
                .iter()
                .flatten()
                .flat_map(|record| &record.fields)
                .map(|field| field.0)
                .collect();
            labels.sort_by_key(|&label| types.spelling(label));
            labels.dedup();
            // The unnamed fields have no axis, so they must play no part.
            let mut is_exact = records.iter().flatten().all(|record| {
                Some(record.others) == records.iter().flatten().next().map(|first| first.others)
            });
            for (side, records) in sides.iter().zip(&records) {
                let members: Vec<Type> =
                    records.iter().map(|record| types.record(record)).collect();
                let union = types.union_all(&members);
                is_exact = is_exact && types.is_subtype(union, *side)?;
            }
            let sides = records.map(|records| {
                records
                    .iter()
                    .map(|record| labels.iter().map(|&label| record.field(label)).collect())
                    .collect()
            });
            Ok(is_exact.then(|| (labels.into_iter().map(Place::Field).collect(), sides)))
        }
        Kind::Integer | Kind::Character | Kind::Atom | Kind::Float | Kind::Function => Ok(None),
    }
}
