//! Chooses the figure for each kind of type: a path for elements, tracks for sequences, a table for
//! records, a plane for pairs and functions, and a line for constants.

use super::super::Explainer;
use super::super::railroad::{Lane, Track, draw};
use super::Sides;
use super::divergence::{Clash, Divergence, Way};
use super::outline::Outline;
use crate::excerpt::one_line;
use crate::problem::Fallible;
use setwise_report::{Section, Table, TableRow};
use setwise_types::{Field, Kind, Place, Regex, Syntax, Type, Written};

const MOST_ROWS: usize = 24;
const LONGEST_CELL: usize = 70;
const LONGEST_STATION: usize = 22;
/// So many levels of single elements are passed through, to reach what differs.
const DEEPEST_DESCENT: usize = 6;

fn table(title: &str, columns: &[&str], mut rows: Vec<TableRow>) -> Table {
    if rows.len() > MOST_ROWS {
        rows.retain(|row| row.holds != Some(true));
        rows.truncate(MOST_ROWS);
        rows.push(TableRow {
            cells: vec!["…".to_owned(); columns.len()],
            holds: None,
        });
    }
    Table {
        title: title.to_owned(),
        columns: columns.iter().map(|&name| name.to_owned()).collect(),
        rows,
    }
}

impl Explainer<'_> {
    fn cell(&mut self, written: Written) -> String {
        format!("‘{}’", one_line(&self.text(written), LONGEST_CELL))
    }

    pub(super) fn draw_inclusion(
        &mut self,
        mut sides: Sides,
        section: &mut Section,
    ) -> Fallible<()> {
        for _ in 0..DEEPEST_DESCENT {
            let (
                Outline::Product {
                    kind: Kind::Element,
                    ..
                },
                Outline::Product {
                    kind: Kind::Element,
                    ..
                },
            ) = (self.outline(sides.left)?, self.outline(sides.right)?)
            else {
                break;
            };
            let attributes = self.sides_at(sides, Place::Attributes)?;
            if attributes.left.type_ != attributes.right.type_ {
                section
                    .tables
                    .extend(self.field_table("attributes", attributes, None)?);
            }
            sides = self.sides_at(sides, Place::Content)?;
        }
        self.draw(sides, None, section)
    }

    fn sides_at(&mut self, sides: Sides, place: Place) -> Fallible<Sides> {
        Ok(Sides {
            left: self.at_place(sides.left, place)?.type_,
            right: self.at_place(sides.right, place)?.type_,
        })
    }

    pub(super) fn draw_divergence(
        &mut self,
        divergence: &Divergence,
        section: &mut Section,
    ) -> Fallible<()> {
        let levels = &divergence.levels;
        // A wrong item, field or half is best seen among its neighbours.
        let is_leaf = matches!(divergence.clash, Clash::Outside);
        let is_among_neighbours = matches!(
            divergence.last().way,
            Way::Item(_) | Way::Place(Place::Field(_) | Place::First | Place::Second)
        );
        let shown = levels.len() - 1 - usize::from(is_leaf && is_among_neighbours);
        if shown > 0 {
            section.tables.push(self.path_table(divergence, shown)?);
        }
        let level = &levels[shown];
        let is_about_case = self
            .kind_of(level.value)
            .is_some_and(|kind| !kind.is_constant() && kind != Kind::Pair)
            || level.value == Type::NIL;
        self.draw(
            if is_about_case || shown > 0 {
                level.cases
            } else {
                level.sides
            },
            Some(level.value),
            section,
        )
    }

    /// The way down through elements and fields, to the level that is drawn.
    fn path_table(&mut self, divergence: &Divergence, shown: usize) -> Fallible<Table> {
        let mut rows = Vec::new();
        let mut path: Vec<String> = Vec::new();
        for (index, level) in divergence.levels[..=shown].iter().enumerate() {
            let is_element = self.tag_of(level.value)?.is_some();
            if is_element {
                path.push(self.noun(level.value.into())?);
            } else if !matches!(level.way, Way::Whole | Way::Place(Place::Content)) {
                path.push(self.way(level.way));
            }
            // An element says nothing that its content, on the next row, does not.
            let is_passed =
                index < shown && divergence.levels[index + 1].way == Way::Place(Place::Content);
            if !is_passed && (index > 0 || index == shown) {
                let place = path
                    .last()
                    .cloned()
                    .unwrap_or_else(|| "the whole".to_owned());
                let cells = vec![
                    format!("{}{place}", if rows.is_empty() { "" } else { "↳ " }),
                    self.cell(level.cases.left),
                    self.cell(level.cases.right),
                ];
                rows.push(TableRow {
                    cells,
                    holds: (index == shown).then_some(false),
                });
            }
        }
        Ok(table(
            "the path to the difference",
            &["inside", "left", "right"],
            rows,
        ))
    }

    fn draw(&mut self, sides: Sides, witness: Option<Type>, section: &mut Section) -> Fallible<()> {
        let types = &mut self.program.types;
        let both = types.union(sides.left.type_, sides.right.type_);
        if types.is_empty(sides.left.type_)? {
            return Ok(());
        }
        match (self.outline(sides.left)?, self.outline(sides.right)?) {
            // Without overloading, an arrow is not the rectangle that it forbids.
            (Outline::Arrows(_), Outline::Arrows(_)) if self.program.types.has_single_arrows() => {
                return Ok(());
            }
            (Outline::Arrows(held), Outline::Arrows(wanted))
                if let Some(plane) = self.plane_of_calls(&held, &wanted)? =>
            {
                section.pictures.push(plane);
                return Ok(());
            }
            (
                Outline::Product {
                    kind: Kind::Pair, ..
                },
                _,
            )
            | (
                _,
                Outline::Product {
                    kind: Kind::Pair, ..
                },
            ) => {}
            _ if self.are_sequences(sides)?
                && let Some(drawing) = self.tracks(sides, witness)? =>
            {
                section.drawings.push(drawing);
                return Ok(());
            }
            _ => {}
        }
        let types = &mut self.program.types;
        if types.is_subtype(both, Type::RECORD)?
            && let Some(fields) = self.field_table("fields", sides, witness)?
        {
            section.tables.push(fields);
            // One record against another is all in the table. A union is also seen as it covers the plane.
            if self.cases(sides.left)?.len() + self.cases(sides.right)?.len() == 2 {
                return Ok(());
            }
        }
        let pictures = self.pictures(sides, witness)?;
        if pictures.is_empty()
            && section
                .tables
                .last()
                .is_none_or(|table| table.columns[0] == "inside")
        {
            section.tables.push(self.case_table(sides)?);
        }
        section.pictures.extend(pictures);
        Ok(())
    }

    /// Whether each side is one type of sequences, or a union of such that is not written as pairs.
    fn are_sequences(&mut self, sides: Sides) -> Fallible<bool> {
        let types = &mut self.program.types;
        let both = types.union(sides.left.type_, sides.right.type_);
        Ok(both != Type::NIL && types.is_subtype(both, types.any_sequence())?)
    }

    /// For each case of the left side, the cases of the right side that take its values.
    fn case_table(&mut self, sides: Sides) -> Fallible<Table> {
        let rights = self.cases(sides.right)?;
        let mut rows = Vec::new();
        for left in self.cases(sides.left)?.into_iter().take(4 * MOST_ROWS) {
            let mut takers = Vec::new();
            for &right in &rights {
                if takers.len() < 3 && !self.program.types.are_disjoint(left.type_, right.type_)? {
                    takers.push(self.cell(right));
                }
            }
            let cells = vec![self.cell(left), super::in_words(takers, "and")];
            rows.push(TableRow {
                cells,
                holds: Some(self.is_within(left, sides.right)?),
            });
        }
        Ok(table(
            "case by case",
            &["left", "what it meets on the right"],
            rows,
        ))
    }

    fn field_cell(&mut self, field: Field<Written>) -> String {
        match (field.type_.type_, field.is_optional) {
            (Type::EMPTY, true) => "missing".to_owned(),
            (Type::ANY, true) => "anything, or missing".to_owned(),
            (_, true) => format!("{} or missing", self.cell(field.type_)),
            (_, false) => self.cell(field.type_),
        }
    }

    /// A column for each record of each side. `None` if a side is not a few plain records.
    fn field_table(
        &mut self,
        title: &str,
        sides: Sides,
        witness: Option<Type>,
    ) -> Fallible<Option<Table>> {
        let lefts = self.cases(sides.left)?;
        let rights = self.cases(sides.right)?;
        let records = [&lefts[..], &rights[..]].concat();
        let mut places = Vec::new();
        for &record in &records {
            let Outline::Product {
                kind: Kind::Record,
                places: own,
            } = self.outline(record)?
            else {
                return Ok(None);
            };
            places.extend(own);
        }
        if records.len() > 5 {
            return Ok(None);
        }
        if let Some(witness) = witness {
            places.extend(self.places(Kind::Record, witness)?);
        }
        places.sort_by_key(|&place| self.place_name(place));
        places.dedup();
        let mut rows = Vec::new();
        for place in places {
            let fields = records
                .iter()
                .map(|&record| self.at_place(record, place))
                .collect::<Fallible<Vec<_>>>()?;
            let mut cells = vec![format!("‘{}’", self.place_name(place))];
            cells.extend(fields.iter().map(|&field| self.field_cell(field)));
            if let Some(witness) = witness {
                let own = self.program.types.project(witness, place)?;
                cells.push(if own.is_optional {
                    "missing".to_owned()
                } else {
                    format!("‘{}’", self.member(own.type_, fields[0].type_.type_))
                });
            }
            let holds = match fields[..] {
                [own, wanted] => Some(
                    self.is_within(own.type_, wanted.type_)?
                        && (wanted.is_optional || !own.is_optional),
                ),
                _ => None,
            };
            rows.push(TableRow { cells, holds });
        }
        rows.extend(self.other_fields_row(&records, witness.is_some())?);
        let name = |side: &str, count: usize, index: usize| {
            if count == 1 {
                side.to_owned()
            } else {
                format!("{side}, case {}", index + 1)
            }
        };
        let mut columns = vec![String::new()];
        columns.extend((0..lefts.len()).map(|index| name("left", lefts.len(), index)));
        columns.extend((0..rights.len()).map(|index| name("right", rights.len(), index)));
        columns.extend(witness.map(|_| "witness".to_owned()));
        Ok(Some(Table {
            columns,
            ..table(
                title,
                &vec![""; records.len() + 1 + usize::from(witness.is_some())],
                rows,
            )
        }))
    }

    /// `None` if every record is closed.
    fn other_fields_row(
        &mut self,
        records: &[Written],
        has_witness: bool,
    ) -> Fallible<Option<TableRow>> {
        let mut others = Vec::new();
        for record in records {
            let rows = self.program.types.records(record.type_)?;
            others.push(rows.first().map_or(Type::EMPTY, |row| row.others));
        }
        if others.iter().all(|&own| own == Type::EMPTY) {
            return Ok(None);
        }
        let mut cells = vec!["any other".to_owned()];
        cells.extend(
            others
                .iter()
                .map(|&own| self.field_cell(Field::optional(own.into()))),
        );
        cells.extend(has_witness.then(String::new));
        let holds = if let [own, wanted] = others[..] {
            Some(self.program.types.is_subtype(own, wanted)?)
        } else {
            None
        };
        Ok(Some(TableRow { cells, holds }))
    }

    fn tracks(
        &mut self,
        sides: Sides,
        witness: Option<Type>,
    ) -> Fallible<Option<setwise_report::Drawing>> {
        let (Some(left), Some(right)) = (self.track_of(sides.left)?, self.track_of(sides.right)?)
        else {
            return Ok(None);
        };
        let items = witness
            .map(|witness| self.items_of_value(witness))
            .transpose()?;
        let lanes = [
            Lane {
                name: "left".to_owned(),
                track: left,
            },
            Lane {
                name: "right".to_owned(),
                track: right,
            },
        ];
        let Some(mut drawing) = draw(&mut self.program.types, &lanes, items.as_deref())? else {
            return Ok(None);
        };
        "sequences".clone_into(&mut drawing.title);
        drawing.caption = match witness {
            Some(witness) => format!("Each way along a track is a sequence. ‘{}’ gets through on the left; on the right, it stops at the mark.", self.member(witness, sides.left.type_)),
            None => "Each way along a track is a sequence. Every way along the left one is also a way along the right.".to_owned(),
        };
        Ok(Some(drawing))
    }

    fn track_of(&mut self, sequences: Written) -> Fallible<Option<Track>> {
        let mut ways = Vec::new();
        for case in self.cases(sequences)? {
            if let Some(Syntax::Sequence(regex)) = self.program.types.syntax_of(case) {
                ways.push(self.track(&regex, case)?);
            } else if let Some(regex) = self
                .program
                .types
                .regex_of(case.type_, &self.program.notation)
            {
                ways.push(self.track(&regex, case)?);
            } else {
                return Ok(None);
            }
        }
        Ok(if ways.len() == 1 {
            ways.pop()
        } else {
            Some(Track::Choice(ways))
        })
    }

    fn track<T: Copy + Into<Written>>(
        &mut self,
        regex: &Regex<T>,
        whole: Written,
    ) -> Fallible<Track> {
        let mut all = |members: &[Regex<T>]| {
            members
                .iter()
                .map(|member| self.track(member, whole))
                .collect::<Fallible<Vec<_>>>()
        };
        Ok(match regex {
            Regex::Chain(members) => Track::Chain(all(members)?),
            Regex::Choice(members) => Track::Choice(all(members)?),
            Regex::Item(item) => {
                let mut item: Written = (*item).into();
                if item.writing == setwise_types::Writing::NONE {
                    item = self.item_of(whole, item.type_);
                }
                let text = self.text(item);
                let label = match self.tag_of(item.type_)? {
                    Some(_) if text.len() > LONGEST_STATION => {
                        self.noun(item)?.replace(['‘', '’'], "") + "…"
                    }
                    Some(_) | None => one_line(&text, 2 * LONGEST_STATION),
                };
                Track::Item {
                    label,
                    accepts: item.type_,
                }
            }
            Regex::Star(body) | Regex::Plus(body) | Regex::Optional(body) => Track::Repeat {
                body: Box::new(self.track(body, whole)?),
                may_skip: !matches!(regex, Regex::Plus(_)),
                may_loop: !matches!(regex, Regex::Optional(_)),
                is_lazy: false,
            },
        })
    }
}
