//! Makes the checks of the dynamic type, and lays the blame.
//!
//! Data is tested at once. A function whose interface does not settle the matter is wrapped, and each call
//! of it is checked: its result against the target, and its argument against what the function takes.
//!
//! Invariant: a wrapper holds a function that is none, and each different check at most twice.

use super::describe::print_value;
use super::{Evaluation, Runtime, Stop};
use crate::casts::{Cast, CastId, Party, Role, push_distinct};
use crate::dispatch::UNDECIDED;
use crate::misfit::locate;
use crate::problem::Problem;
use crate::value::{Callable, Layer, Value, Wrapper};
use setwise_report::Code;
use setwise_types::{Kind, Place, Type};

const LONGEST_VALUE: usize = 200;
/// Functions that lie deeper than this in some data must fit by their interfaces.
const DEEPEST_WRAPPED: usize = 16;

/// The checks on one call of a wrapper.
#[derive(Default)]
pub(crate) struct CallChecks {
    /// In the order in which they are made.
    pub(crate) argument: Vec<CastId>,
    /// The last is made first.
    pub(crate) result: Vec<CastId>,
}

impl Runtime<'_> {
    /// `None` if it depends on the instance of a polymorphic function.
    fn is_in(&mut self, value: &Value, type_: Type) -> Evaluation<Option<bool>> {
        let test = self.test_for(type_);
        let outcome = self
            .automata
            .run(self.program, test, value.clone(), &mut self.steps)?;
        Ok((outcome != UNDECIDED).then_some(outcome == 1))
    }

    pub(crate) fn cast(&mut self, value: Value, id: CastId) -> Evaluation {
        let cast = self.program.casts.get(id);
        let value = match cast.source {
            Some(source) => self.told_its_type(value, source, DEEPEST_WRAPPED)?,
            None => value,
        };
        let depth = match cast.role {
            Role::Subject | Role::Unmatched => 0,
            Role::Value | Role::Argument | Role::Result => DEEPEST_WRAPPED,
        };
        match self.fitted(&value, cast.target, id, depth)? {
            Some(fitted) => Ok(fitted),
            None => Err(self.blame(&value, id)),
        }
    }

    /// The arrows of a type whose functions are those of one intersection of arrows.
    fn arrows(&mut self, type_: Type) -> Evaluation<Option<Type>> {
        let types = &mut self.program.types;
        let functions = types.restrict(type_, Kind::Function);
        let functions = types.without_abstractions(functions)?;
        Ok(match &types.conjunctions(functions, Kind::Function)[..] {
            [only] if only.negative.is_empty() && !only.positive.is_empty() => Some(only.type_),
            _ => None,
        })
    }

    /// A polymorphic closure does not know its instance. Each that is in the value learns it from `source`.
    fn told_its_type(&mut self, value: Value, source: Type, depth: usize) -> Evaluation {
        if depth == 0 || !self.program.types.has_arrows(source)? {
            return Ok(value);
        }
        if let Value::Function(function) = &value {
            if !self.program.types.is_closed(function.interface)
                && let Some(known) = self.arrows(source)?
            {
                let wrapper = Wrapper {
                    inner: value,
                    known,
                    layers: Vec::new(),
                };
                return Ok(Value::function(known, Callable::Wrapped(Box::new(wrapper))));
            }
            return Ok(value);
        }
        if let Value::Record(record) = &value {
            let mut fields = Vec::new();
            for (label, field) in record.fields() {
                self.tick()?;
                let own = self.program.types.project(source, Place::Field(*label))?;
                fields.push((
                    *label,
                    self.told_its_type(field.clone(), own.type_, depth - 1)?,
                ));
            }
            return Ok(Value::record(fields));
        }
        let mut firsts = Vec::new();
        let mut rest = value;
        let mut source = source;
        while let Some((first, second)) = rest.split_first() {
            self.tick()?;
            let own = self.program.types.project(source, Place::First)?;
            firsts.push(self.told_its_type(first, own.type_, depth - 1)?);
            source = self.program.types.project(source, Place::Second)?.type_;
            rest = second;
        }
        if firsts.is_empty() {
            return Ok(rest);
        }
        let last = self.told_its_type(rest, source, depth - 1)?;
        Ok(Value::tuple(firsts, last))
    }

    /// The value, with its functions wrapped where that puts it in the target.
    fn fitted(
        &mut self,
        value: &Value,
        target: Type,
        id: CastId,
        depth: usize,
    ) -> Evaluation<Option<Value>> {
        // Only a layer can fit the argument of a polymorphic function to the arrow that calls it.
        if depth > 0
            && matches!(value, Value::Function(own) if matches!(&own.body, Callable::Wrapped(told) if told.layers.is_empty()))
            && let Some(wrapped) = self.wrapped(value, target, id)?
        {
            return Ok(Some(wrapped));
        }
        if target == Type::ANY || self.is_in(value, target)? == Some(true) {
            return Ok(Some(value.clone()));
        }
        if depth == 0 || !self.program.types.has_arrows(target)? {
            return Ok(None);
        }
        match value.kind() {
            Kind::Function => self.wrapped(value, target, id),
            Kind::Pair => self.fitted_pairs(value, target, id, depth - 1),
            Kind::Record => self.fitted_record(value, target, id, depth - 1),
            Kind::Integer | Kind::Character | Kind::Atom | Kind::Float | Kind::Element => Ok(None),
        }
    }

    /// Goes along the second parts in a loop, so a sequence may be of any length.
    fn fitted_pairs(
        &mut self,
        value: &Value,
        mut target: Type,
        id: CastId,
        depth: usize,
    ) -> Evaluation<Option<Value>> {
        let mut firsts = Vec::new();
        let mut rest = value.clone();
        while let Some((first, second)) = rest.split_first()
            && let [[wanted, later]] = self.program.types.pairs(target)?[..]
        {
            self.tick()?;
            let Some(first) = self.fitted(&first, wanted, id, depth)? else {
                return Ok(None);
            };
            firsts.push(first);
            rest = second;
            target = later;
        }
        let depth = if rest.kind() == Kind::Pair { 0 } else { depth };
        Ok(self
            .fitted(&rest, target, id, depth)?
            .map(|last| Value::tuple(firsts, last)))
    }

    fn fitted_record(
        &mut self,
        value: &Value,
        target: Type,
        id: CastId,
        depth: usize,
    ) -> Evaluation<Option<Value>> {
        let Value::Record(record) = value else {
            return Ok(None);
        };
        let mut fields = Vec::new();
        for (label, own) in record.fields() {
            let wanted = self
                .program
                .types
                .project(target, Place::Field(*label))?
                .type_;
            let Some(own) = self.fitted(own, wanted, id, depth)? else {
                return Ok(None);
            };
            fields.push((*label, own));
        }
        self.fitted(&Value::record(fields), target, id, 0)
    }

    /// A type without variables that a function has.
    pub(super) fn closed_interface(
        &mut self,
        function: &crate::value::Function,
    ) -> Evaluation<Type> {
        let is_general = matches!(&function.body, Callable::Closure { captured, .. } if captured.is_empty())
            && !self.program.generics.has_open_cells
            || matches!(function.body, Callable::Builtin { first: None, .. });
        let types = &mut self.program.types;
        if !is_general {
            return Ok(types.upper_bound(function.interface, |_| true)?);
        }
        let variables = types.variables(function.interface);
        let instance = variables
            .into_iter()
            .map(|variable| (variable, Type::ANY))
            .collect();
        Ok(types.instantiate(function.interface, &instance)?)
    }

    /// The domain of a function. Where only some of its arrows call their argument, a function is fitted to those.
    fn accepted_by(&mut self, function: Type) -> Evaluation<Type> {
        let types = &mut self.program.types;
        let domain = types.domain(function)?;
        let called = types.higher_order_domain(function)?;
        if called == Type::EMPTY || !types.is_subtype(Type::FUNCTION, domain)? {
            return Ok(domain);
        }
        let data = types.difference(domain, Type::FUNCTION);
        Ok(types.union(data, called))
    }

    fn wrapped(&mut self, value: &Value, target: Type, id: CastId) -> Evaluation<Option<Value>> {
        let (Value::Function(function), Some(arrows)) = (value, self.arrows(target)?) else {
            return Ok(None);
        };
        let beneath = self.closed_interface(function)?;
        let mut wrapper = if let Callable::Wrapped(wrapper) = &function.body {
            Wrapper::clone(wrapper)
        } else {
            Wrapper {
                inner: value.clone(),
                known: beneath,
                layers: Vec::new(),
            }
        };
        let accepted = self.accepted_by(beneath)?;
        let cast = Cast {
            target: arrows,
            source: None,
            ..self.program.casts.get(id)
        };
        let cast = if self.program.casts.get(id).target == arrows {
            id
        } else {
            self.program.add_cast(cast, arrows.into())
        };
        push_distinct(
            &mut wrapper.layers,
            Layer {
                cast,
                arrows,
                accepted,
            },
        );
        Ok(Some(Value::function(
            arrows,
            Callable::Wrapped(Box::new(wrapper)),
        )))
    }

    /// What an intersection of arrows promises for an argument.
    fn promised(&mut self, arrows: Type, argument: &Value) -> Evaluation<Type> {
        let arrows = self.program.types.interfaces(arrows)?.concat();
        let mut promised = Type::ANY;
        for &[domain, result] in &arrows {
            if arrows.len() == 1 || self.is_in(argument, domain)? != Some(false) {
                promised = self.program.types.intersection(promised, result);
            }
        }
        Ok(promised)
    }

    pub(crate) fn checks_of_call(
        &mut self,
        wrapper: &Wrapper,
        argument: &Value,
    ) -> Evaluation<CallChecks> {
        self.tick()?;
        let mut checks = CallChecks::default();
        for layer in wrapper.layers.iter().rev() {
            let cast = Cast {
                source: None,
                ..self.program.casts.get(layer.cast)
            };
            let target = self.promised(layer.arrows, argument)?;
            if target != Type::ANY {
                checks.result.push(self.program.add_cast(
                    Cast {
                        target,
                        role: Role::Result,
                        ..cast
                    },
                    target.into(),
                ));
            }
            let (target, party) = (layer.accepted, cast.party.opposite());
            if target != Type::ANY {
                checks.argument.push(self.program.add_cast(
                    Cast {
                        target,
                        party,
                        role: Role::Argument,
                        ..cast
                    },
                    target.into(),
                ));
            }
        }
        // What a polymorphic function gives may be a closure that needs to be told its type in turn.
        if let Value::Function(inner) = &wrapper.inner
            && !self.program.types.is_closed(inner.interface)
        {
            let accepted = match wrapper.layers.first() {
                Some(innermost) => innermost.accepted,
                None => self.program.types.domain(wrapper.known)?,
            };
            let types = &mut self.program.types;
            let domain = types.restrict(accepted, argument.kind());
            let source = types.apply(wrapper.known, domain)?;
            if types.has_arrows(source)? {
                let telling = Cast {
                    target: Type::ANY,
                    source: Some(source),
                    at: crate::source::Location::default(),
                    party: Party::Expression,
                    role: Role::Result,
                };
                checks
                    .result
                    .push(self.program.add_cast(telling, Type::ANY.into()));
            }
        }
        // A check that was built on a spent budget means nothing.
        self.program.types.spend(0)?;
        Ok(checks)
    }

    #[cold]
    fn blame(&mut self, value: &Value, id: CastId) -> Stop {
        let cast = self.program.casts.get(id);
        let headline = match cast.role {
            Role::Value => "this value does not have the type that it is used at",
            Role::Subject => "this value does not match the pattern",
            Role::Unmatched => "no pattern matches the dynamic value that arrived here",
            Role::Argument if cast.party == Party::Context => {
                "this function was called with an argument that it does not accept"
            }
            Role::Argument => "this function called one that it was given with a wrong argument",
            Role::Result if cast.party == Party::Context => {
                "this function was given one that gave a wrong result"
            }
            Role::Result => "this function gave a result that its use does not allow",
        };
        let fault = match cast.party {
            Party::Expression => "the marked expression",
            Party::Context => "its context, which uses the marked expression",
        };
        let text = print_value(self.program, value, LONGEST_VALUE).printed.text;
        let mut problem = Problem::new(Code::Blame, cast.at, headline)
            .with_code("expected", self.program.casts.text(id).to_owned())
            .with_code("value", text.clone());
        if cast.role != Role::Unmatched
            && let Ok(Some(misfit)) = locate(self.program, self.automata, value, cast.target)
            && misfit.is_inside
        {
            problem = problem.with_prose("difference", misfit.sentence);
        }
        problem
            .with_prose("at fault", fault)
            .with_witness(text)
            .into()
    }

    /// `+` on two dynamic values is only checked to be given numbers or records.
    #[cold]
    pub(super) fn blame_mixed_sum(&self, left: &Value, right: &Value) -> Stop {
        if self.program.types.dynamic_variable().is_none() {
            return Stop::Stuck;
        }
        let text = |value| print_value(self.program, value, LONGEST_VALUE).printed.text;
        Problem::unplaced(
            Code::Blame,
            "‘+’ needs two numbers or two records, and got one of each",
        )
        .with_code("left", text(left))
        .with_code("right", text(right))
        .with_prose("at fault", "the marked expression")
        .into()
    }
}
