//! Random typed programs of dL and dLPAω, as source.
//!
//! Invariant: the checker accepts each of them, and each keeps to the formulas and motives that `typing` knows.

use crate::Calculus;
use fastrand::Rng;
use std::fmt::{self, Display, Formatter};

const DECLARATIONS: &str =
    "atom A; const k1 : A; const k2 : A; pred Is (n:nat) := exists y:nat. y = n;";
const STREAM: &str = r"{X z. Is(z) /\ X(S z)}";

/// A number: so many successors of 0, or of a term that does not reduce.
#[derive(Clone, PartialEq)]
struct Index {
    base: Option<String>,
    successors: u64,
}

impl Index {
    fn number(successors: u64) -> Self {
        Self {
            base: None,
            successors,
        }
    }

    fn of(term: &str) -> Self {
        Self {
            base: Some(term.to_owned()),
            successors: 0,
        }
    }

    fn with(&self, successors: u64) -> Self {
        Self {
            base: self.base.clone(),
            successors,
        }
    }

    fn next(&self) -> Self {
        self.with(self.successors + 1)
    }
}

impl Display for Index {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match (&self.base, self.successors) {
            (None, number) => write!(out, "{number}"),
            (Some(base), 0) => write!(out, "{base}"),
            (Some(_), count) => write!(out, "(S {})", self.with(count - 1)),
        }
    }
}

#[derive(Clone, PartialEq)]
enum Formula {
    Atom,
    /// `∃y. y = n`
    Is(Index),
    /// The stream `Is(n) ∧ Is(S n) ∧ …`. Only a hypothesis gives a NEF proof of it.
    From(Index),
    /// `∀x. From(x)` in dLPAω, and `∀x. Is(x)` in dL.
    All,
    And(Box<Self>, Box<Self>),
    Or(Box<Self>, Box<Self>),
    Implies(Box<Self>, Box<Self>),
}

impl Formula {
    fn and(self, other: Self) -> Self {
        Self::And(self.into(), other.into())
    }

    fn has_nef_proof(&self) -> bool {
        match self {
            Self::From(_) => false,
            Self::And(left, right) | Self::Or(left, right) => {
                left.has_nef_proof() && right.has_nef_proof()
            }
            Self::Atom | Self::Is(_) | Self::All | Self::Implies(..) => true,
        }
    }
}

impl Display for Formula {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Atom => write!(out, "A"),
            Self::Is(index) => write!(out, "Is({index})"),
            Self::From(index) => write!(out, "From({index})"),
            Self::All => write!(out, "All"),
            Self::And(left, right) => write!(out, r"({left} /\ {right})"),
            Self::Or(left, right) => write!(out, r"({left} \/ {right})"),
            Self::Implies(left, right) => write!(out, "({left} -> {right})"),
        }
    }
}

#[derive(Clone)]
struct Known {
    text: String,
    formula: Formula,
}

/// Where a proof is to stand.
#[derive(Clone, Default)]
struct Place {
    proofs: Vec<Known>,
    covariables: Vec<Known>,
    must_be_nef: bool,
    depth: usize,
}

impl Place {
    /// With a hypothesis. Of a stream, the head is known too, so that a formula can come to depend on it.
    fn assuming(&self, text: &str, formula: &Formula) -> Self {
        let mut place = match formula {
            Formula::From(index) => {
                self.assuming(&format!("(fst {text})"), &Formula::Is(index.clone()))
            }
            _ => self.clone(),
        };
        place.proofs.push(Known {
            text: text.to_owned(),
            formula: formula.clone(),
        });
        place
    }

    fn catching(&self, text: &str, formula: &Formula) -> Self {
        let mut place = self.clone();
        place.covariables.push(Known {
            text: text.to_owned(),
            formula: formula.clone(),
        });
        place
    }

    fn nef(&self, must_be_nef: bool) -> Self {
        Self {
            must_be_nef,
            ..self.clone()
        }
    }
}

struct Generator<'r> {
    rng: &'r mut Rng,
    has_fixpoints: bool,
    names: usize,
}

/// A program that runs a proof whose value holds no function, so that two results can be compared as text.
pub(super) fn program(rng: &mut Rng, calculus: Calculus) -> String {
    let has_fixpoints = calculus == Calculus::Arithmetic;
    let predicates = if has_fixpoints {
        r"pred From (n:nat) := nu X(z := n). Is(z) /\ X(S z); pred All := forall x:nat. From(x);"
    } else {
        "pred All := forall x:nat. Is(x);"
    };
    let number = Formula::Is(Index::number(rng.u64(..4)));
    let goal = number.and(Formula::Or(Formula::Atom.into(), Formula::Atom.into()));
    let place = Place {
        depth: 4,
        ..Place::default()
    };
    let proof = Generator {
        rng,
        has_fixpoints,
        names: 0,
    }
    .proof(&goal, &place);
    format!("{DECLARATIONS} {predicates} run {proof};")
}

impl Generator<'_> {
    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn index(&mut self) -> Index {
        Index::number(self.rng.u64(..3))
    }

    fn instance_of_all(&self, index: Index) -> Formula {
        if self.has_fixpoints {
            Formula::From(index)
        } else {
            Formula::Is(index)
        }
    }

    fn formula(&mut self, depth: usize) -> Formula {
        let choice = self.rng.u8(..if depth == 0 { 4 } else { 8 });
        let index = self.index();
        let mut part = || Box::new(self.formula(depth - 1));
        match choice {
            0 => Formula::Atom,
            1 => Formula::Is(index),
            2 => Formula::All,
            3 => self.instance_of_all(index),
            4 => Formula::And(part(), part()),
            5 => Formula::Or(part(), part()),
            _ => Formula::Implies(part(), part()),
        }
    }

    /// A formula to cut on, which is often that of a hypothesis.
    fn lemma(&mut self, place: &Place) -> Formula {
        let formula = match self.rng.choice(&place.proofs) {
            Some(known) if self.rng.bool() => known.formula.clone(),
            _ => self.formula(1),
        };
        if place.must_be_nef && !formula.has_nef_proof() {
            Formula::Atom
        } else {
            formula
        }
    }

    /// A term that reduces to the index.
    fn term(&mut self, index: &Index) -> String {
        let count = index.successors;
        match self.rng.u8(..8) {
            0 if count > 0 => format!("(S {})", self.term(&index.with(count - 1))),
            1 if count > 0 => format!(
                "((fun (y : nat) => S y) {})",
                self.term(&index.with(count - 1))
            ),
            2 => format!("(wit (({}, refl) : Is({index})))", self.term(index)),
            3 if self.has_fixpoints && index.base.is_none() => {
                let base = self.rng.u64(..=count);
                format!(
                    "(rec {} [{base} | x y. S y])",
                    self.term(&index.with(count - base))
                )
            }
            _ => index.to_string(),
        }
    }

    /// A proof with its formula, so that it can stand anywhere.
    fn proof(&mut self, goal: &Formula, place: &Place) -> String {
        let known = Vec::from_iter(place.proofs.iter().filter(|known| known.formula == *goal));
        if let Some(known) = self.rng.choice(known)
            && self.rng.u8(..3) > 0
        {
            return known.text.clone();
        }
        let inner = Place {
            depth: place.depth.saturating_sub(1),
            ..place.clone()
        };
        let proof = match self.rng.u8(..12) {
            _ if place.depth == 0 => self.introduction(goal, &inner),
            0..=3 => self.elimination(goal, &inner),
            4..=6 if !place.must_be_nef => self.control(goal, &inner),
            7 => self.delimited(goal, &inner),
            8 | 11 if self.has_fixpoints => self.induction(goal, &inner),
            9 | 10 if let Formula::Is(index) = goal => self.dependency(index, &inner),
            _ => self.introduction(goal, &inner),
        };
        format!("({proof} : {goal})")
    }

    fn introduction(&mut self, goal: &Formula, place: &Place) -> String {
        let variable = self.name("a");
        match goal {
            Formula::Atom => format!("k{}", self.rng.u8(1..=2)),
            Formula::Is(index) if index.base.is_none() && self.rng.bool() => {
                format!("({}, mu 'e. <refl || 'e>)", self.term(index))
            }
            Formula::Is(index) => format!("({}, refl)", self.term(index)),
            Formula::From(index) => {
                let head = self.proof(&Formula::Is(Index::of(&variable)), place);
                let start = self.term(index);
                format!("cofix {STREAM} {start} [{variable} b. ({head}, b (S {variable}))]")
            }
            Formula::All => {
                let body = self.instance_of_all(Index::of(&variable));
                format!("fun {variable} => {}", self.proof(&body, &place.nef(false)))
            }
            Formula::And(left, right) => format!(
                "({}, {})",
                self.proof(left, place),
                self.proof(right, place)
            ),
            Formula::Or(left, _) if self.rng.bool() => format!("inl {}", self.proof(left, place)),
            Formula::Or(_, right) => format!("inr {}", self.proof(right, place)),
            Formula::Implies(premise, conclusion) => {
                let inside = place.nef(false).assuming(&variable, premise);
                format!("fun {variable} => {}", self.proof(conclusion, &inside))
            }
        }
    }

    /// Proves a lemma, takes it apart, and proves the goal from its parts.
    fn elimination(&mut self, goal: &Formula, place: &Place) -> String {
        let lemma = match self.lemma(place) {
            Formula::From(index) => Formula::Is(index.clone()).and(Formula::From(index.next())),
            other => other,
        };
        let subject = match &lemma {
            Formula::And(head, tail)
                if let Formula::Is(index) = &**head
                    && **tail == Formula::From(index.next()) =>
            {
                self.proof(&Formula::From(index.clone()), place)
            }
            _ => self.proof(&lemma, place),
        };
        let [a, b] = [self.name("a"), self.name("b")];
        match &lemma {
            Formula::And(left, right) => {
                let rest = self.proof(goal, &place.assuming(&a, left).assuming(&b, right));
                format!("split {subject} as ({a}, {b}) in {rest}")
            }
            Formula::Or(left, right) => {
                let first = self.proof(goal, &place.assuming(&a, left));
                let second = self.proof(goal, &place.assuming(&b, right));
                format!("case {subject} of [{a}. {first} | {b}. {second}]")
            }
            Formula::Is(_) => {
                let rest = self.proof(
                    goal,
                    &place.assuming(&format!("(({a}, {b}) : {lemma})"), &lemma),
                );
                format!("dest {subject} as ({a}, {b}) in {rest}")
            }
            Formula::Implies(premise, conclusion) if !place.must_be_nef => {
                let call = format!("{subject} {}", self.proof(premise, place));
                self.naming(&call, conclusion, goal, place)
            }
            Formula::All if !place.must_be_nef => {
                let index = self.index();
                let call = format!("{subject} {}", self.term(&index));
                self.naming(&call, &self.instance_of_all(index), goal, place)
            }
            _ => self.naming(&subject, &lemma, goal, place),
        }
    }

    fn naming(&mut self, proof: &str, formula: &Formula, goal: &Formula, place: &Place) -> String {
        let name = self.name("a");
        format!(
            "let {name} = {proof} in {}",
            self.proof(goal, &place.assuming(&name, formula))
        )
    }

    fn control(&mut self, goal: &Formula, place: &Place) -> String {
        match self.rng.choice(&place.covariables) {
            Some(known) if self.rng.bool() => {
                format!("throw {} {}", known.text, self.proof(&known.formula, place))
            }
            _ => {
                let name = self.name("'k");
                format!(
                    "catch {name} {}",
                    self.proof(goal, &place.catching(&name, goal))
                )
            }
        }
    }

    fn delimited(&mut self, goal: &Formula, place: &Place) -> String {
        let lemma = self.lemma(&place.nef(true));
        let subject = self.proof(&lemma, &place.nef(true));
        let name = self.name("a");
        let rest = self.proof(goal, &place.assuming(&name, &lemma));
        format!("mu tp. <{subject} || mu~ {name}. <{rest} || tp>>")
    }

    /// The goal, as one half of a `fix` that proves something of its index and carries the goal beside that.
    fn induction(&mut self, goal: &Formula, place: &Place) -> String {
        let motive = |index| Formula::Is(index).and(goal.clone());
        let [x, a] = [self.name("x"), self.name("a")];
        let before = Index::of(&x);
        let inside = place
            .assuming(&a, &motive(before.clone()))
            .assuming(&format!("(snd {a})"), goal);
        let base = self.proof(&motive(Index::number(0)), place);
        let step = self.proof(&motive(before.next()), &inside);
        let (half, index) = match goal {
            Formula::Is(index) if index.base.is_none() => ("fst", index.clone()),
            _ => ("snd", self.index()),
        };
        let count = self.term(&index);
        format!(r"{half} (fix {{z. Is(z) /\ {goal}}} {count} [{base} | {x} {a}. {step}])")
    }

    /// A proof of `Is(n)` whose typing depends on another one.
    fn dependency(&mut self, index: &Index, place: &Place) -> String {
        let formula = Formula::Is(index.clone());
        let other = self.proof(&formula, &place.nef(true));
        match self.rng.u8(..3) {
            0 if !place.must_be_nef => {
                format!("(wit {other}, (fun c => prf c : pi c:{formula}. wit c = {index}) {other})")
            }
            1 => {
                let of_witness =
                    self.proof(&Formula::Is(Index::of(&format!("(wit {other})"))), place);
                format!("subst {{z. Is(z)}} (prf {other}) {of_witness}")
            }
            _ => format!("(wit {other}, prf {other})"),
        }
    }
}
