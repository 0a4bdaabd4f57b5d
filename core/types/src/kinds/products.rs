//! Pairs and XML elements: products of two and of three types (§4.8.1, §10.2).

use crate::store::literal::Literal;
use crate::{Exhausted, Kind, Type, Types};

impl Types {
    /// The pairs of a value of `first` and a value of `second`.
    pub fn pair(&mut self, first: Type, second: Type) -> Type {
        self.product(Kind::Pair, &[first, second])
    }

    /// The XML elements with such a tag, attributes and content.
    pub fn element(&mut self, tag: Type, attributes: Type, content: Type) -> Type {
        self.product(Kind::Element, &[tag, attributes, content])
    }

    /// The pairs of a type, as a union of products that are not empty (Theorem 4.36).
    pub fn pairs(&mut self, type_: Type) -> Result<Vec<[Type; 2]>, Exhausted> {
        self.products(type_, Kind::Pair)
    }

    /// The elements of a type, as a union of products of tag, attributes and content, none empty.
    pub fn elements(&mut self, type_: Type) -> Result<Vec<[Type; 3]>, Exhausted> {
        self.products(type_, Kind::Element)
    }

    pub(crate) fn product(&mut self, kind: Kind, columns: &[Type]) -> Type {
        self.construct(Literal::product(kind, columns))
    }

    fn products<const WIDTH: usize>(
        &mut self,
        type_: Type,
        kind: Kind,
    ) -> Result<Vec<[Type; WIDTH]>, Exhausted> {
        Ok(self
            .rows(type_, kind)?
            .iter()
            .map(|row| std::array::from_fn(|index| row.columns[index]))
            .collect())
    }
}
