//! Why one gradual type is, or is not, within another: the two pairs of bounds, side by side.

use super::Explainer;
use super::brief::Sides;
use crate::problem::Fallible;
use setwise_report::Section;

impl Explainer<'_> {
    /// Subtyping compares both bounds.
    pub(super) fn bounds_comparison(
        &mut self,
        heading: &str,
        sides: Sides,
    ) -> Fallible<Vec<Section>> {
        let left = self.program.types.gradual_bounds(sides.left.type_)?;
        let right = self.program.types.gradual_bounds(sides.right.type_)?;
        let reason = format!(
            "‘{}’ lies between ‘{}’ and ‘{}’, and ‘{}’ between ‘{}’ and ‘{}’. Each bound must be within its like.",
            self.text(sides.left),
            self.text(left.lower),
            self.text(left.upper),
            self.text(sides.right),
            self.text(right.lower),
            self.text(right.upper),
        );
        let mut sections = vec![Section {
            heading: heading.to_owned(),
            reason,
            ..Section::default()
        }];
        for (heading, left, right) in [
            (
                "The lower bounds: what each surely holds",
                left.lower,
                right.lower,
            ),
            (
                "The upper bounds: what each may hold",
                left.upper,
                right.upper,
            ),
        ] {
            sections.push(self.comparison(
                heading,
                Sides {
                    left: left.into(),
                    right: right.into(),
                },
            )?);
        }
        Ok(sections)
    }

    /// The checker asks only for consistent subtyping.
    pub(super) fn consistency(&mut self, sides: Sides) -> Fallible<Vec<Section>> {
        let found = self.program.types.gradual_bounds(sides.left.type_)?;
        let expected = self.program.types.gradual_bounds(sides.right.type_)?;
        let right = expected.upper.into();
        let (heading, left) = if self.program.types.is_subtype(found.lower, expected.upper)? {
            (
                "All that may be found ≤ all that may be expected",
                found.upper,
            )
        } else {
            (
                "What is surely found ≤ all that may be expected",
                found.lower,
            )
        };
        Ok(vec![self.comparison(
            heading,
            Sides {
                left: left.into(),
                right,
            },
        )?])
    }
}
