//! The questions about two gradual types: their verdicts, and the sections that explain them.

use super::{LONGEST_QUESTION, Session, Topic};
use crate::gradual::{Judgement, Relation, StaticPair};
use setwise_companion::{Budget, Fallible, Location, shortened};
use setwise_report::Section;

impl Session<'_> {
    pub(super) fn relate(&mut self, judgement: Judgement, at: Location) -> Fallible<()> {
        let mut answer = self.blank_verdict(at);
        let obstacle = judgement.obstacle(&mut Budget(self.limits.type_work))?;
        answer.holds = Some(obstacle.is_none());
        answer.note = Some(match obstacle {
            Some(obstacle) => {
                let stuck = shortened(&obstacle.judgement.to_string(), LONGEST_QUESTION);
                format!("‘{stuck}’ has no rule: {}", obstacle.reason)
            }
            None if judgement.relation == Relation::Consistency => {
                let pair = StaticPair::nearest(&judgement.left, &judgement.right);
                answer.witness = Some(format!("{} = {}", pair.left, pair.right));
                "is a pair of static types, one for each side, that agree".to_owned()
            }
            None => judgement.relation.meaning().to_owned(),
        });
        self.topics.push((at, Topic::Relation(judgement)));
        self.reporter.answer(answer);
        Ok(())
    }

    pub(super) fn relation_sections(&self, judgement: &Judgement) -> Fallible<Vec<Section>> {
        let budget = &mut Budget(self.limits.type_work);
        let Judgement {
            left,
            relation,
            right,
        } = judgement;
        let mut sections = vec![Section {
            heading: relation.name().to_owned(),
            reason: format!("Where this holds, {}.", relation.meaning()),
            derivations: vec![judgement.derivation(budget)?],
            ..Section::default()
        }];
        match relation {
            Relation::Consistency => sections.push(static_pair(judgement, budget)?),
            Relation::Ordinary => {
                let negative = Judgement::new(left, Relation::Negative, right);
                sections.push(tangram(judgement, &negative, budget)?);
            }
            Relation::Naive => {
                let negative = Judgement::new(right, Relation::Negative, left);
                sections.push(tangram(judgement, &negative, budget)?);
            }
            Relation::Precision | Relation::Positive | Relation::Negative => {}
        }
        Ok(sections)
    }
}

/// The two halves of ordinary or naive subtyping, which share the positive one.
fn tangram(whole: &Judgement, negative: &Judgement, budget: &mut Budget) -> Fallible<Section> {
    let positive = Judgement::new(&whole.left, Relation::Positive, &whole.right);
    Ok(Section {
        heading: "The tangram lemma".to_owned(),
        reason: "It holds exactly if both of these do.".to_owned(),
        derivations: vec![positive.derivation(budget)?, negative.derivation(budget)?],
        ..Section::default()
    })
}

fn static_pair(judgement: &Judgement, budget: &mut Budget) -> Fallible<Section> {
    let pair = StaticPair::nearest(&judgement.left, &judgement.right);
    let reason = if pair.agrees() {
        "Each side stands for the static types that fill in its ‘?’s. These two are equal, so the sides are consistent."
    } else {
        "Each side stands for the static types that fill in its ‘?’s. These two come nearest. They differ where no ‘?’ stood, and so does every other pair."
    };
    let left = Judgement::new(&pair.left, Relation::Precision, &judgement.left);
    let right = Judgement::new(&pair.right, Relation::Precision, &judgement.right);
    Ok(Section {
        heading: "A pair of static types".to_owned(),
        reason: reason.to_owned(),
        derivations: vec![left.derivation(budget)?, right.derivation(budget)?],
        ..Section::default()
    })
}
