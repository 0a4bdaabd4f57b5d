//! Expressions to terms. Only `select` changes shape: it becomes nested transforms.

use super::{Resolver, bind_namespace};
use crate::patterns::Pattern;
use crate::problem::{Fallible, Problem};
use crate::source::Location;
use crate::syntax::ast::{self, Expression, Identifier, Joint, Matching, NamespaceBinding, Prefix};
use crate::term::{Branch, Form, Signature, Term, TermId, Variable};
use crate::value::{SequenceBuilder, Value};
use setwise_report::Code;
use setwise_types::Type;
use std::rc::Rc;

type Operands = Vec<Rc<Term>>;

impl Resolver<'_> {
    fn node(&mut self, at: Location, form: Form, operands: Operands, branches: Vec<Branch>) -> Rc<Term> {
        self.program.term_count += 1;
        Rc::new(Term { id: TermId(self.program.term_count), at, form, operands, branches })
    }

    fn all<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expression>) -> Fallible<Operands> {
        let mut terms = Vec::new();
        for expression in expressions {
            terms.push(self.term(expression)?);
        }
        Ok(terms)
    }

    pub(crate) fn term(&mut self, expression: &Expression) -> Fallible<Rc<Term>> {
        use ast::Form as Written;
        let at = expression.at;
        let operands: Vec<&Expression> = match &*expression.form {
            Written::Function(function) => return self.local_function(function, at),
            Written::Select { result, sources, conditions } => {
                return self.select(result, sources, conditions, at);
            }
            Written::Namespace(binding, body) => return self.within_namespace(binding, body),
            Written::Where(body, definitions) => return self.shared_parts(body, definitions, at),
            Written::Tuple(parts) | Written::Then(parts) => parts.iter().collect(),
            Written::Element(parts) => parts.iter().collect(),
            Written::Sequence(parts) => parts.iter().map(|part| &part.1).collect(),
            Written::Record(fields) => fields.iter().map(|field| &field.1).collect(),
            Written::Apply(left, right)
            | Written::Infix(_, left, right)
            | Written::MapFunction(left, right) => vec![left, right],
            Written::If(condition, consequence, alternative) => {
                [condition, consequence].into_iter().chain(alternative).collect()
            }
            Written::Prefix(_, only)
            | Written::ByLabel(_, only, _)
            | Written::ByType(_, only, _)
            | Written::Matching(_, only, _) => vec![only],
            _ => Vec::new(),
        };
        let operands = self.all(operands)?;
        let branches = if let Written::Matching(_, _, branches) = &*expression.form {
            self.branches(branches, true)?
        } else {
            Vec::new()
        };
        let form = self.form(expression)?;
        Ok(self.node(at, form, operands, branches))
    }

    #[inline(never)]
    fn form(&mut self, expression: &Expression) -> Fallible<Form> {
        use ast::Form as Written;
        let types = &mut self.program.types;
        Ok(match &*expression.form {
            Written::Integer(integer) => {
                Form::Constant(integer.clone().into(), types.integer(integer.clone()))
            }
            Written::Float(float) => Form::Constant(Value::Float(*float), Type::FLOAT),
            Written::Character(character) => {
                Form::Constant(Value::Char(*character), types.character(*character))
            }
            Written::Text(text) => Form::Constant(Value::string(text), types.string(text)),
            Written::Sequence(parts) if parts.is_empty() => Form::Constant(Value::NIL, Type::NIL),
            Written::Atom(name) => self
                .atom(name)
                .map(|name| Form::Constant(Value::Atom(name), self.program.types.atom(name)))?,
            Written::Tag(name) => {
                self.tag(name).map(|name| Form::Constant(Value::Atom(name), self.program.types.atom(name)))?
            }
            Written::Name(name) => self.value_name(name, expression.at)?,
            Written::Tuple(_) => Form::Tuple,
            Written::Sequence(parts) => Form::Sequence(parts.iter().map(|part| part.0).collect()),
            Written::Record(fields) => Form::Record(self.labels(fields.iter().map(|field| &field.0))?.into()),
            Written::Element(_) => Form::Element,
            Written::Apply(..) => Form::Apply,
            Written::Infix(infix, ..) => Form::Infix(*infix),
            Written::Prefix(prefix, _) => Form::Prefix(*prefix),
            Written::ByLabel(operator, _, label) => Form::ByLabel(*operator, self.label(label)?),
            Written::ByType(operator, _, type_) => Form::ByType(*operator, self.type_(type_)?, type_.at),
            Written::If(..) => Form::If,
            Written::Matching(matching, ..) => Form::Matching(*matching),
            Written::MapFunction(..) => Form::MapFunction,
            _ => Form::Then,
        })
    }

    fn branches(&mut self, written: &[ast::Branch], warns_of_plain_names: bool) -> Fallible<Vec<Branch>> {
        let mut branches = Vec::with_capacity(written.len());
        for branch in written {
            let pattern = self.pattern(&branch.pattern)?;
            let height = self.locals.len();
            self.locals.extend(&pattern.variables);
            let body = self.term(&branch.body)?;
            self.locals.truncate(height);
            if warns_of_plain_names || !is_parameter_names(&branch.pattern) {
                self.warn_of_unused(&pattern);
            }
            branches.push(Branch { pattern, body });
        }
        Ok(branches)
    }

    #[inline(never)]
    fn warn_of_unused(&mut self, pattern: &Pattern) {
        for variable in pattern.variables.iter().filter(|variable| !self.used.contains(variable)) {
            let binder = self.program.binder(*variable);
            if !binder.name.starts_with('_') {
                let hint =
                    match self.suggestion(&binder.name, true).filter(|_| binder.name.chars().count() > 2) {
                        Some(meant) => format!("it matches anything; did you mean ‘{meant}’?"),
                        None => "it matches anything; write ‘_’ if that is what you want".to_owned(),
                    };
                let message = format!("the variable ‘{}’ is captured but never used", binder.name);
                self.warnings.push(Problem::new(Code::UnusedCapture, binder.at, message).with_hint(hint));
            }
        }
    }

    pub(crate) fn signature(&mut self, function: &ast::Function) -> Fallible<Signature> {
        let (mut arrows, mut members) = (Vec::new(), Vec::new());
        for [domain, result] in &function.arrows {
            let (domain, result) = (self.type_(domain)?, self.type_(result)?);
            arrows.push([domain, result]);
            members.push(self.program.types.arrow(domain, result));
        }
        let (name, interface) = (
            function.name.as_ref().map(|name| name.text.clone()),
            self.program.types.intersection_all(&members),
        );
        Ok(Signature {
            itself: None,
            name,
            arrows,
            interface,
            header: function.header,
            parameter_lists: function.parameter_lists,
        })
    }

    pub(crate) fn function(
        &mut self,
        function: &ast::Function,
        signature: Signature,
        at: Location,
    ) -> Fallible<Rc<Term>> {
        let height = self.locals.len();
        self.locals.extend(signature.itself);
        let branches = self.branches(&function.branches, function.parameter_lists == 0)?;
        self.locals.truncate(height);
        Ok(self.node(at, Form::Function(Rc::new(signature)), Vec::new(), branches))
    }

    fn local_function(&mut self, function: &ast::Function, at: Location) -> Fallible<Rc<Term>> {
        let itself = function.name.as_ref().map(|name| self.new_variable(&name.text, name.at));
        let signature = Signature { itself, ..self.signature(function)? };
        self.function(function, signature, at)
    }

    fn within_namespace(&mut self, binding: &NamespaceBinding, body: &Expression) -> Fallible<Rc<Term>> {
        let outer = self.program.notation.clone();
        bind_namespace(self.program, binding);
        let term = self.term(body);
        self.program.notation = outer;
        term
    }

    fn shared_parts(
        &mut self,
        body: &Expression,
        definitions: &[(Identifier, Expression)],
        at: Location,
    ) -> Fallible<Rc<Term>> {
        let (height, mut operands) = (self.locals.len(), Vec::new());
        for (name, definition) in definitions {
            operands.push(self.term(definition)?);
            let variable = self.new_variable(&name.text, name.at);
            self.locals.push(variable);
        }
        operands.push(self.term(body)?);
        let variables = self.locals.split_off(height);
        Ok(self.node(at, Form::Where(variables.into()), operands, Vec::new()))
    }

    fn select(
        &mut self,
        result: &Expression,
        sources: &[(ast::Pattern, Expression)],
        conditions: &[Expression],
        at: Location,
    ) -> Fallible<Rc<Term>> {
        let (height, mut clauses) = (self.locals.len(), Vec::new());
        for (pattern, source) in sources {
            let (source, pattern) = (self.term(source)?, self.pattern(pattern)?);
            self.locals.extend(&pattern.variables);
            clauses.push((pattern, source, Vec::new()));
        }
        for condition in self.all(conditions)? {
            let mut mentioned: Vec<Variable> = Vec::new();
            condition.walk(|term| {
                mentioned.extend(if let Form::Local(variable) = term.form { Some(variable) } else { None })
            });
            let last = clauses
                .iter()
                .rposition(|clause| clause.0.variables.iter().any(|variable| mentioned.contains(variable)));
            if last.is_none() {
                self.warnings.push(Problem::new(
                    Code::UnusedCapture,
                    condition.at,
                    "this condition uses none of the variables that ‘from’ captures",
                ));
            }
            clauses[last.unwrap_or(0)].2.push(condition);
        }
        let item = self.term(result)?;
        self.locals.truncate(height);
        let mut body = self.node(result.at, Form::Sequence(Rc::new([Joint::Item])), vec![item], Vec::new());
        for (pattern, source, conditions) in clauses.into_iter().rev() {
            for condition in conditions.into_iter().rev() {
                body = self.node(at, Form::If, vec![condition, body], Vec::new());
            }
            self.warn_of_unused(&pattern);
            body =
                self.node(at, Form::Matching(Matching::From), vec![source], vec![Branch { pattern, body }]);
        }
        Ok(body)
    }

    /// The value and type of the constant in `(x := c)`.
    pub(super) fn constant(&mut self, expression: &Expression) -> Fallible<(Value, Type)> {
        let value = self.term(expression).and_then(|term| constant_value(&term))?;
        let type_ = value.singleton(&mut self.program.types)?;
        Ok((value, type_))
    }
}

/// A parameter is named to say what it is, so leaving it unused is no sign of a misspelt type.
fn is_parameter_names(pattern: &ast::Pattern) -> bool {
    match &pattern.form {
        ast::PatternForm::Tuple(members) => members
            .iter()
            .all(|member| matches!(member.form, ast::PatternForm::Name(_) | ast::PatternForm::Any)),
        form => matches!(form, ast::PatternForm::Name(_)),
    }
}

fn constant_value(term: &Term) -> Fallible<Value> {
    let refusal = || {
        Problem::new(
            Code::IllFormed,
            term.at,
            "a default must be a constant, such as 0, `none, \"\" or [ 1 2 ]",
        )
    };
    let mut parts =
        term.operands.iter().map(|operand| constant_value(operand)).collect::<Fallible<Vec<_>>>()?;
    match &term.form {
        Form::Constant(value, _) => Ok(value.clone()),
        Form::Tuple => {
            parts.into_iter().rev().reduce(|rest, first| Value::pair(first, rest)).ok_or_else(refusal)
        }
        Form::Record(labels) => Ok(Value::record(labels.iter().copied().zip(parts))),
        Form::Element => Ok(Value::element(parts.remove(0), parts.remove(0), parts.remove(0), None)),
        Form::Prefix(Prefix::Negate) => {
            parts[0].as_integer().map(|integer| Value::from(-integer)).ok_or_else(refusal)
        }
        Form::Sequence(joints)
            if joints
                .iter()
                .zip(&parts)
                .all(|(joint, part)| *joint != Joint::Splice || part.is_sequence()) =>
        {
            Ok(SequenceBuilder::default().join(joints, parts))
        }
        _ => Err(refusal()),
    }
}
