//! Expressions to terms. Only `select` changes shape: it becomes nested transforms.
//!
//! Invariant: an error in one expression makes that expression `Broken`, and its parts are still resolved.

use super::{NewVariables, Resolver, bind_namespace};
use crate::operators::{ByLabel, ByType};
use crate::problem::{Fallible, Problem};
use crate::source::Location;
use crate::syntax::ast::{self, Expression, NamespaceBinding, QualifiedName};
use crate::term::{Definition, Form, RecordField, SequencePart, Term};
use crate::value::Value;
use setwise_report::Code;
use setwise_types::{Name, Type};
use std::rc::Rc;

/// What is left of an expression that has an error.
pub(super) fn broken(operands: Vec<Rc<Term>>) -> Form {
    Form::Broken {
        operands,
        variables: Vec::new(),
        bodies: Vec::new(),
    }
}

impl Resolver<'_> {
    pub(super) fn node(&mut self, at: Location, form: Form) -> Rc<Term> {
        Rc::new(Term {
            id: self.program.new_term_id(),
            at,
            form,
        })
    }

    /// Only a limit is an `Err`. Other errors go to `self.errors`.
    pub(crate) fn term(&mut self, expression: &Expression) -> Fallible<Rc<Term>> {
        let at = expression.at;
        let form = match &*expression.form {
            ast::Form::Literal(literal) => self.literal(literal),
            ast::Form::Name(name) => self.mention(name, at),
            ast::Form::Tuple { leading, last } => self.tuple(leading, last),
            ast::Form::Sequence { parts } => self.sequence(parts),
            ast::Form::Record { fields } => self.record(fields),
            ast::Form::Element {
                tag,
                attributes,
                content,
            } => self.element(tag, attributes, content),
            ast::Form::Function(function) => return self.local_function(function, at),
            ast::Form::Apply { callee, argument } => {
                self.both(callee, argument, |callee, argument| Form::Apply {
                    callee,
                    argument,
                })
            }
            ast::Form::Infix {
                operator,
                left,
                right,
            } => self.both(left, right, |left, right| Form::Infix {
                operator: *operator,
                left,
                right,
            }),
            ast::Form::Prefix { operator, operand } => {
                self.term(operand).map(|operand| Form::Prefix {
                    operator: *operator,
                    operand,
                })
            }
            ast::Form::ByLabel {
                operator,
                operand,
                label,
            } => self.by_label(*operator, operand, label),
            ast::Form::ByType {
                operator,
                operand,
                type_,
            } => self.by_type(*operator, operand, type_),
            ast::Form::If {
                condition,
                consequence,
                alternative,
            } => self.conditional(condition, consequence, alternative.as_ref()),
            ast::Form::Then { statements, result } => self.statements(statements, result),
            ast::Form::Let { subject, branch } => self.local_definition(subject, branch),
            ast::Form::Match { subject, branches } => {
                self.choice(subject, branches, |subject, branches| Form::Match {
                    subject,
                    branches,
                })
            }
            ast::Form::Try { body, branches } => self.choice(body, branches, |body, branches| {
                Form::Try { body, branches }
            }),
            ast::Form::Iterate {
                iteration,
                sequence,
                branches,
            } => self.choice(sequence, branches, |sequence, branches| Form::Iterate {
                iteration: *iteration,
                sequence,
                branches,
            }),
            ast::Form::MapFunction { function, sequence } => {
                self.both(function, sequence, |function, sequence| Form::MapFunction {
                    function,
                    sequence,
                })
            }
            ast::Form::Select {
                result,
                sources,
                conditions,
            } => {
                return self.select(result, sources, conditions, at);
            }
            ast::Form::Namespace { binding, body } => return self.within_namespace(binding, body),
            ast::Form::Where { body, definitions } => self.shared_parts(body, definitions),
            ast::Form::Missing => Ok(broken(Vec::new())),
            ast::Form::Unfinished { operand } => {
                self.term(operand).map(|operand| broken(vec![operand]))
            }
        }?;
        Ok(self.node(at, form))
    }

    pub(super) fn all(&mut self, expressions: &[Expression]) -> Fallible<Vec<Rc<Term>>> {
        let mut terms = Vec::with_capacity(expressions.len());
        for expression in expressions {
            terms.push(self.term(expression)?);
        }
        Ok(terms)
    }

    fn both(
        &mut self,
        left: &Expression,
        right: &Expression,
        form: impl FnOnce(Rc<Term>, Rc<Term>) -> Form,
    ) -> Fallible<Form> {
        let left = self.term(left)?;
        let right = self.term(right)?;
        Ok(form(left, right))
    }

    #[inline(never)]
    fn literal(&mut self, literal: &ast::Literal) -> Fallible<Form> {
        let types = &mut self.program.types;
        Ok(match literal {
            ast::Literal::Integer(integer) => Form::Constant {
                value: integer.clone().into(),
                type_: types.integer(integer.clone()),
            },
            ast::Literal::Float(float) => Form::Constant {
                value: Value::Float(*float),
                type_: Type::FLOAT,
            },
            ast::Literal::Character(character) => Form::Constant {
                value: Value::Char(*character),
                type_: types.character(*character),
            },
            ast::Literal::Text(text) => Form::Constant {
                value: Value::string(text),
                type_: types.string(text),
            },
            ast::Literal::Atom(name) => {
                let name = self.atom(name);
                self.atom_constant(name)?
            }
            ast::Literal::Tag(name) => {
                let name = self.tag(name);
                self.atom_constant(name)?
            }
        })
    }

    fn atom_constant(&mut self, name: Fallible<Name>) -> Fallible<Form> {
        Ok(match self.recover(name)? {
            Some(name) => Form::Constant {
                value: Value::Atom(name),
                type_: self.program.types.atom(name),
            },
            None => broken(Vec::new()),
        })
    }

    #[inline(never)]
    fn mention(&mut self, name: &str, at: Location) -> Fallible<Form> {
        let meaning = self.value_name(name, at);
        Ok(self.recover(meaning)?.unwrap_or_else(|| broken(Vec::new())))
    }

    fn tuple(&mut self, leading: &[Expression], last: &Expression) -> Fallible<Form> {
        Ok(Form::Tuple {
            leading: self.all(leading)?,
            last: self.term(last)?,
        })
    }

    fn sequence(&mut self, written: &[ast::SequencePart]) -> Fallible<Form> {
        if written.is_empty() {
            return Ok(Form::Constant {
                value: Value::NIL,
                type_: Type::NIL,
            });
        }
        let mut parts = Vec::with_capacity(written.len());
        for part in written {
            parts.push(SequencePart {
                joint: part.joint,
                term: self.term(&part.expression)?,
            });
        }
        Ok(Form::Sequence { parts })
    }

    #[inline(never)]
    fn record(&mut self, written: &[ast::RecordField]) -> Fallible<Form> {
        let mut values = Vec::with_capacity(written.len());
        for field in written {
            values.push(self.term(&field.value)?);
        }
        let labels = self.labels(written.iter().map(|field| &field.label));
        let Some(labels) = self.recover(labels)? else {
            return Ok(broken(values));
        };
        let fields = labels
            .into_iter()
            .zip(values)
            .map(|(label, value)| RecordField { label, value });
        Ok(Form::Record {
            fields: fields.collect(),
        })
    }

    fn element(
        &mut self,
        tag: &Expression,
        attributes: &Expression,
        content: &Expression,
    ) -> Fallible<Form> {
        Ok(Form::Element {
            tag: self.term(tag)?,
            attributes: self.term(attributes)?,
            content: self.term(content)?,
            prefixes: self.program.prefix_table(),
        })
    }

    #[inline(never)]
    fn by_label(
        &mut self,
        operator: ByLabel,
        operand: &Expression,
        label: &QualifiedName,
    ) -> Fallible<Form> {
        if operator == ByLabel::Select
            && let Some(name) = self.name_in_unit(operand, label)
        {
            let form = self.value_name(&name, operand.at.to(label.at));
            return Ok(self.recover(form)?.unwrap_or_else(|| broken(Vec::new())));
        }
        let operand = self.term(operand)?;
        let label = self.label(label);
        Ok(match self.recover(label)? {
            Some(label) => Form::ByLabel {
                operator,
                operand,
                label,
            },
            None => broken(vec![operand]),
        })
    }

    fn note_validation(&mut self, written: &ast::Pattern) -> Fallible<()> {
        let units = &mut self.program.units;
        let validator = written
            .names()
            .first()
            .and_then(|name| units.validators.get(&name.text));
        let validator = validator.cloned().ok_or_else(|| {
            Problem::new(
                Code::IllFormed,
                written.at,
                "this type does not come from a schema",
            )
            .with_hint("‘e :? T’ checks a value against any type")
        })?;
        units.validations.insert(written.at, validator);
        Ok(())
    }

    #[inline(never)]
    fn by_type(
        &mut self,
        operator: ByType,
        operand: &Expression,
        written: &ast::Pattern,
    ) -> Fallible<Form> {
        if operator == ByType::Children && self.is_meant_as_number(written) {
            let operand = self.term(operand)?;
            let problem = Problem::new(
                Code::Unbound,
                written.at,
                "this is a value, and ‘/’ needs a type here",
            );
            self.recover::<()>(Err(
                problem.with_division_hint(&self.program.sources, operand.at)
            ))?;
            return Ok(broken(vec![operand]));
        }
        let rule = match operator {
            ByType::Ascribe | ByType::NewReference | ByType::Cast(_) => NewVariables::Own,
            ByType::Check
            | ByType::Is
            | ByType::Children
            | ByType::Descendants
            | ByType::KeepLabels
            | ByType::KeepFields
            | ByType::Validate => NewVariables::Untestable,
        };
        let height = self.type_variables.len();
        let written = self.with_new_variables(rule, |resolver| {
            let type_ = resolver.written_type(written)?;
            if operator == ByType::Validate {
                resolver.note_validation(written)?;
            }
            Ok(type_)
        });
        let written = self.recover(written)?;
        let operand = self.term(operand)?;
        self.type_variables.truncate(height);
        if let Some(written) = written
            && operator == ByType::NewReference
        {
            let content = self.program.types.without_dynamic(written.type_)?;
            self.program.generics.has_open_cells |= !self.program.types.is_closed(content);
        }
        Ok(match written {
            Some(written) => Form::ByType {
                operator,
                operand,
                written,
            },
            None => broken(vec![operand]),
        })
    }

    fn conditional(
        &mut self,
        condition: &Expression,
        consequence: &Expression,
        alternative: Option<&Expression>,
    ) -> Fallible<Form> {
        Ok(Form::If {
            condition: self.term(condition)?,
            consequence: self.term(consequence)?,
            alternative: alternative
                .map(|alternative| self.term(alternative))
                .transpose()?,
        })
    }

    fn statements(&mut self, statements: &[Expression], result: &Expression) -> Fallible<Form> {
        Ok(Form::Then {
            statements: self.all(statements)?,
            result: self.term(result)?,
        })
    }

    #[inline(never)]
    fn within_namespace(
        &mut self,
        binding: &NamespaceBinding,
        body: &Expression,
    ) -> Fallible<Rc<Term>> {
        let outer = self.program.notation.clone();
        bind_namespace(self.program, binding);
        let namespace = self.program.types.namespace(&binding.uri);
        self.program
            .local_prefixes
            .entry(namespace)
            .or_insert_with(|| binding.prefix.clone().unwrap_or_default());
        let term = self.term(body);
        self.program.notation = outer;
        term
    }

    #[inline(never)]
    fn shared_parts(
        &mut self,
        body: &Expression,
        written: &[ast::Definition<Expression>],
    ) -> Fallible<Form> {
        let height = self.locals.len();
        let mut definitions = Vec::new();
        for definition in written {
            let value = self.term(&definition.body)?;
            let variable = self.new_variable(&definition.name);
            self.locals.push(variable);
            definitions.push(Definition { variable, value });
        }
        let body = self.term(body)?;
        self.locals.truncate(height);
        Ok(Form::Where { definitions, body })
    }
}
