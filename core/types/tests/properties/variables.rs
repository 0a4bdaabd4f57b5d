//! Substitution, polarity and tallying, on generated types in which some leaves are variables.

use crate::build;
use crate::model::World;
use setwise_types::{
    Constraint, Equation, Field, Namespace, Polarity, Record, Substitution, System, Type,
    TypeVariable, Types,
};

const SEEDS: u64 = 400;

struct Source {
    types: Types,
    world: World,
    variables: [TypeVariable; 3],
}

impl Source {
    fn new(seed: u64) -> Self {
        let mut types = Types::new();
        let variables = ["a", "b", "c"].map(|name| types.new_variable(name));
        Self {
            types,
            world: World::new(seed, true),
            variables,
        }
    }

    fn closed(&mut self, depth: u32) -> Type {
        let tree = self.world.tree(depth);
        build(&mut self.types, &self.world, &tree)
    }

    fn open(&mut self, depth: u32) -> Type {
        let choice = if depth == 0 {
            self.world.rng.u8(..3)
        } else {
            self.world.rng.u8(..12)
        };
        if choice == 0 {
            return self.closed(0);
        }
        if choice <= 2 {
            return self
                .types
                .variable(self.world.rng.choice(self.variables).unwrap());
        }
        let [left, right] = [self.open(depth - 1), self.open(depth - 1)];
        let types = &mut self.types;
        match choice {
            3 | 4 => types.pair(left, right),
            5 => types.arrow(left, right),
            6 | 7 => types.union(left, right),
            8 => types.intersection(left, right),
            9 => types.difference(left, right),
            10 => {
                let field = Field {
                    type_: left,
                    is_optional: self.world.rng.bool(),
                };
                let fields = vec![(types.name(Namespace::NONE, "x"), field)];
                let others = self
                    .world
                    .rng
                    .choice([Type::ANY, Type::EMPTY, right])
                    .unwrap();
                types.record(&Record { fields, others })
            }
            _ => {
                let mut system = System::default();
                let list = system.unknown();
                let [item, end] = [left, right].map(|type_| system.known(type_));
                let more = system.add(Equation::Pair(item, list));
                system.define(list, Equation::Union(vec![end, more]));
                types.solve(&system).unwrap().get(list)
            }
        }
    }

    fn substitution(
        &mut self,
        variables: &[TypeVariable],
        mut image: impl FnMut(&mut Self) -> Type,
    ) -> Substitution {
        variables
            .iter()
            .map(|&variable| (variable, image(self)))
            .collect()
    }

    /// Two sides that have much the same shape, so that the constraint is seldom hopeless.
    fn constraint(&mut self) -> Constraint {
        let small = self.open(2);
        let variation = self.substitution(&self.variables.clone(), |source| source.open(1));
        let large = if self.world.rng.bool() {
            self.open(2)
        } else {
            self.types.instantiate(small, &variation).unwrap()
        };
        Constraint { small, large }
    }

    fn holds(&mut self, constraint: Constraint, substitution: &Substitution) -> bool {
        let small = self
            .types
            .instantiate(constraint.small, substitution)
            .unwrap();
        let large = self
            .types
            .instantiate(constraint.large, substitution)
            .unwrap();
        self.types.is_subtype(small, large).unwrap()
    }

    /// Whether `special` is `general` followed by itself, which shows it to be an instance.
    fn is_instance(&mut self, special: &Substitution, general: &Substitution) -> bool {
        general.iter().all(|(variable, image)| {
            let own = self.types.variable(variable);
            let wanted = self.types.instantiate(own, special).unwrap();
            let reached = self.types.instantiate(image, special).unwrap();
            self.types.are_equivalent(wanted, reached).unwrap()
        })
    }
}

#[test]
fn a_subtyping_is_kept_by_substitution_or_refuted_by_one() {
    let [mut kept, mut refuted, mut unexplained] = [0; 3];
    for seed in 0..SEEDS {
        let mut source = Source::new(seed);
        for _ in 0..8 {
            let constraint = source.constraint();
            match source
                .types
                .refute(constraint.small, constraint.large)
                .unwrap()
                .map(|refutation| refutation.instance)
            {
                None => {
                    let substitution =
                        source.substitution(&source.variables.clone(), |source| source.open(2));
                    assert!(source.holds(constraint, &substitution), "seed {seed}");
                    kept += 1;
                }
                Some(Some(instance)) => {
                    assert!(!source.holds(constraint, &instance), "seed {seed}");
                    assert!(
                        instance
                            .iter()
                            .all(|(_, image)| source.types.is_closed(image)),
                        "seed {seed}"
                    );
                    refuted += 1;
                }
                Some(None) => unexplained += 1,
            }
        }
    }
    assert!(
        kept > 300 && refuted > 1000 && unexplained < 10,
        "{kept}, {refuted}, {unexplained}"
    );
}

#[test]
fn tallying_is_sound_complete_and_without_repeats() {
    let mut closed_solutions = 0;
    for seed in 0..SEEDS {
        let mut source = Source::new(seed);
        let constraints: Vec<Constraint> = (0..source.world.rng.usize(1..3))
            .map(|_| source.constraint())
            .collect();
        let mut unknowns = source.variables.to_vec();
        source.world.rng.shuffle(&mut unknowns);
        unknowns.truncate(source.world.rng.usize(2..=3));
        let solutions = source
            .types
            .tally(&constraints, &unknowns)
            .unwrap()
            .solutions;
        for (index, solution) in solutions.iter().enumerate() {
            assert!(
                constraints
                    .iter()
                    .all(|&constraint| source.holds(constraint, &solution.substitution)),
                "seed {seed}"
            );
            let is_special = |(other, general): (usize, &setwise_types::Tallied)| {
                other != index && source.is_instance(&solution.substitution, &general.substitution)
            };
            assert!(!solutions.iter().enumerate().any(is_special), "seed {seed}");
        }
        for _ in 0..40 {
            let guess = source.substitution(&unknowns, |source| source.closed(1));
            if constraints
                .iter()
                .all(|&constraint| source.holds(constraint, &guess))
            {
                closed_solutions += 1;
                assert!(
                    solutions
                        .iter()
                        .any(|solution| source.is_instance(&guess, &solution.substitution)),
                    "seed {seed}"
                );
            }
        }
    }
    assert!(closed_solutions > 1000, "{closed_solutions}");
}

#[test]
fn polarities_bounds_and_tidying_say_what_they_claim() {
    for seed in 0..SEEDS {
        let mut source = Source::new(seed);
        let type_ = source.open(3);
        let closing = source.substitution(&source.variables.clone(), |source| source.closed(1));
        let [less, extra] = [source.closed(1), source.closed(1)];
        let types = &mut source.types;
        let tidy = types.tidy(type_).unwrap();
        assert!(types.are_equivalent(type_, tidy).unwrap(), "seed {seed}");
        let instance = types.instantiate(type_, &closing).unwrap();
        let lower = types.lower_bound(type_, |_| true).unwrap();
        let upper = types.upper_bound(type_, |_| true).unwrap();
        assert!(
            types.is_subtype(lower, instance).unwrap()
                && types.is_subtype(instance, upper).unwrap(),
            "seed {seed}"
        );
        let more = types.union(less, extra);
        let polarities = types.polarities(type_).unwrap();
        for variable in types.variables(type_) {
            let [before, after] = [less, more].map(|image| {
                types
                    .instantiate(type_, &Substitution::from_iter([(variable, image)]))
                    .unwrap()
            });
            let polarity = polarities.get(&variable);
            assert!(
                matches!(polarity, Some(Polarity::Negative | Polarity::Both))
                    || types.is_subtype(before, after).unwrap(),
                "seed {seed}"
            );
            assert!(
                matches!(polarity, Some(Polarity::Positive | Polarity::Both))
                    || types.is_subtype(after, before).unwrap(),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_spent_budget_is_never_taken_for_no_solution() {
    for seed in 0..60 {
        let mut source = Source::new(seed);
        let constraints = [source.constraint()];
        let count = source
            .types
            .clone()
            .tally(&constraints, &source.variables)
            .unwrap()
            .solutions
            .len();
        for budget in (0..3000).step_by(97) {
            source.types.set_budget(budget);
            if let Ok(tallying) = source.types.tally(&constraints, &source.variables) {
                assert_eq!(tallying.solutions.len(), count, "seed {seed}");
            }
        }
    }
}
