//! Consistency as Garcia, Clark and Tanter define it in "Abstracting Gradual Typing".
//!
//! A gradual type stands for the static types that come of filling in its `?`s. Two are consistent if some
//! static type of the one equals some static type of the other. For `Int -> ?` and `? -> ? -> Bool`, the
//! common ones are those of `Int -> ? -> Bool`, and `Int -> Int -> Bool` is one of them.
//!
//! Invariant: each side is filled in on its own, so that the two are equal is a finding and not a given.

use crate::gradual_type::Type;

/// A static type for each of two gradual types.
pub(crate) struct StaticPair {
    pub(crate) left: Type,
    pub(crate) right: Type,
}

/// Fills in each `?` of `own` with what `other` has in that place, or with `Int` where neither knows.
fn filled(own: &Type, other: &Type) -> Type {
    match (own, other) {
        (Type::Unknown, Type::Unknown) => Type::Int,
        (Type::Unknown, known) => filled(known, &Type::Unknown),
        (Type::Int | Type::Bool, _) => own.clone(),
        (Type::Arrow(own), Type::Arrow(other)) => {
            Type::arrow(filled(&own[0], &other[0]), filled(&own[1], &other[1]))
        }
        (Type::Arrow(own), Type::Int | Type::Bool | Type::Unknown) => Type::arrow(
            filled(&own[0], &Type::Unknown),
            filled(&own[1], &Type::Unknown),
        ),
    }
}

impl StaticPair {
    /// The pair that comes nearest to agreeing. If it does not agree, none does.
    pub(crate) fn nearest(left: &Type, right: &Type) -> Self {
        Self {
            left: filled(left, right),
            right: filled(right, left),
        }
    }

    pub(crate) fn agrees(&self) -> bool {
        self.left == self.right
    }
}
