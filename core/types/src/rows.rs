//! A type as a finite union of products, and the projections read off it (Theorems 4.36 and 9.5).
//!
//! Invariant: no row is empty, and every column lies in the socle of the decomposed type.

use crate::cover::ProductClause;
use crate::store::clause::ClauseId;
use crate::store::literal::{Columns, Labels, LiteralId};
use crate::store::row::Row;
use crate::{Exhausted, Field, Kind, Name, Record, Type, Types};
use std::rc::Rc;

/// A position directly inside a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    /// Of a pair.
    First,
    /// Of a pair.
    Second,
    /// Of an element.
    Tag,
    /// Of an element.
    Attributes,
    /// Of an element.
    Content,
    /// Of a record.
    Field(Name),
}

impl Place {
    /// The kind of the values that have this place.
    pub fn kind(self) -> Kind {
        match self {
            Self::First | Self::Second => Kind::Pair,
            Self::Tag | Self::Attributes | Self::Content => Kind::Element,
            Self::Field(_) => Kind::Record,
        }
    }

    pub(crate) fn column(self) -> usize {
        match self {
            Self::First | Self::Tag | Self::Field(_) => 0,
            Self::Second | Self::Attributes => 1,
            Self::Content => 2,
        }
    }
}

impl Types {
    /// Exactly what the values of a type hold at a place. Values of other kinds are ignored.
    pub fn project(&mut self, type_: Type, place: Place) -> Result<Field, Exhausted> {
        let rows = self.rows(type_, place.kind())?;
        let column = |row: &Row| match place {
            Place::Field(label) => match row.labels.binary_search(&label) {
                Ok(index) => row.columns[index],
                Err(_) => self.union(row.others, Type::ABSENT),
            },
            _ => row.columns[place.column()],
        };
        let columns: Columns = rows.iter().map(column).collect();
        let union = self.union_all(&columns);
        let field = self.column_field(union);
        self.spend(1).map(|()| field)
    }

    /// All the values that hold `field` at a place. Only a record's field can be missing.
    pub fn having(&mut self, place: Place, field: Field) -> Type {
        if let Place::Field(label) = place {
            return self.record(&Record {
                fields: vec![(label, field)],
                others: Type::ANY,
            });
        }
        let mut columns = Row::whole(place.kind(), Labels::new()).columns;
        columns[place.column()] = field.type_;
        self.product(place.kind(), &columns)
    }

    pub(crate) fn rows(&mut self, type_: Type, kind: Kind) -> Result<Rc<[Row]>, Exhausted> {
        self.checked(type_)?;
        self.spend(4)?;
        let key = (kind, self.part(type_, kind));
        if let Some(known) = self.memos.rows.get(&key) {
            // The caller goes through them.
            self.budget.spend_steps(4 * known.len())?;
            return Ok(known.clone());
        }
        let clauses = self.clauses_of(type_, kind).to_vec();
        let mut rows = Vec::new();
        for &id in &clauses {
            self.add_rows(kind, id, usize::MAX, &mut rows)?;
        }
        let rows: Rc<[Row]> = rows.into();
        // A single constructor is its own decomposition, and a long literal has one per item.
        if !matches!(clauses[..], [only] if self.clause(only).as_literal().is_some()) {
            self.memos.rows.insert(key, rows.clone());
        }
        Ok(rows)
    }

    /// The product that a row is, but for its loose holes.
    pub(crate) fn of_row(&mut self, row: &Row) -> Type {
        if row.kind != Kind::Record {
            return self.product(row.kind, &row.columns);
        }
        let record = self.row_as_record(row);
        self.record(&record)
    }

    pub(crate) fn literal_row(&self, id: LiteralId) -> Row {
        let literal = self.literal(id);
        self.budget.charge_steps(16 + literal.labels.len());
        let mut row = Row::whole(literal.kind, literal.labels.clone());
        row.columns = literal.required_columns().into();
        if literal.kind == Kind::Record {
            row.others = literal.others();
        }
        row
    }

    /// Appends the rows of one clause, and stops when there are `limit` in all.
    pub(crate) fn add_rows(
        &mut self,
        kind: Kind,
        id: ClauseId,
        limit: usize,
        rows: &mut Vec<Row>,
    ) -> Result<(), Exhausted> {
        if let Some(literal) = self.clause(id).as_literal() {
            let row = self.literal_row(literal);
            if self.are_all_inhabited(&row.columns)? {
                rows.push(row);
            }
            return Ok(());
        }
        let ProductClause {
            mut cover,
            mut outline,
            loose_holes,
        } = self.product_clause(kind, id)?;
        for hole in loose_holes {
            match self.is_empty(hole.escape)? {
                true => cover.add_hole(&self.sides(hole.literal, &outline.labels)?),
                false => outline.loose_holes.push(hole),
            }
        }
        let mut covers = vec![cover];
        while let Some(mut cover) = covers.pop().filter(|_| rows.len() < limit) {
            self.spend(8)?;
            if !cover.simplify(self)?
                || cover.cheap_cut(self).is_none() && !self.are_all_inhabited(&cover.columns)?
            {
                continue;
            }
            if cover.hole_count() > 0 {
                covers.extend(cover.split(self).into_iter().rev());
                continue;
            }
            let labels = outline.labels.clone();
            let mut row = Row {
                columns: cover.columns,
                labels,
                loose_holes: Vec::new(),
                ..outline
            };
            for &hole in &outline.loose_holes {
                let sides = self.sides(hole.literal, &row.labels)?;
                if !sides
                    .iter()
                    .zip(&row.columns)
                    .any(|(&side, &column)| self.are_plainly_disjoint(side, column))
                {
                    row.loose_holes.push(hole);
                }
            }
            self.budget.occupy(size_of::<Row>() + 8 * row.size());
            rows.push(row);
        }
        self.spend(1)
    }

    fn are_all_inhabited(&mut self, columns: &[Type]) -> Result<bool, Exhausted> {
        for &column in columns {
            if self.is_empty(column)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
