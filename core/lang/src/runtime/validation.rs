//! `validate`: lets the validator of `setwise-xml` read values, and builds the one that it gives (§10.4).
//!
//! Invariant: the result is tested against its type, so soundness does not rest on the validator.

use super::{Evaluation, Runtime, Stop};
use crate::term::WrittenType;
use crate::value::{Piece, SequenceBuilder, Value};
use setwise_types::{Name, Namespace};
use setwise_xml::schema::{Child, Component, Datum, Document, Opened, QName};

struct Converter<'r, 'h> {
    runtime: &'r mut Runtime<'h>,
    contents: SequenceBuilder,
    stop: Option<Stop>,
}

impl Runtime<'_> {
    pub(crate) fn validate(&mut self, value: &Value, written: WrittenType) -> Evaluation {
        let validator = self
            .program
            .units
            .validations
            .get(&written.at)
            .filter(|_| setwise_xml::HAS_READERS);
        let validator = validator.ok_or(Stop::Stuck)?.clone();
        let mut converter = Converter {
            runtime: self,
            contents: SequenceBuilder::default(),
            stop: None,
        };
        let outcome = validator
            .schema
            .validate(validator.component, value, &mut converter);
        if let Some(stop) = converter.stop {
            return Err(stop);
        }
        let mut result = converter.contents.finish(Value::NIL);
        let name = self.program.sources.text(written.at).to_owned();
        let invalid = |reason: &str| Stop::raise_text(&format!("not a valid {name}: {reason}"));
        outcome.map_err(|reason| invalid(&reason))?;
        if !matches!(validator.component, Component::Group(_)) {
            result = result.split_first().ok_or(Stop::Stuck)?.0;
        }
        let test = self.test_for(written.type_);
        if self.dispatch(test, result.clone())? == 1 {
            return Ok(result);
        }
        let misfit = crate::misfit::locate(self.program, self.automata, &result, written.type_)?;
        Err(invalid(&misfit.map_or_else(
            || "it does not have the type".to_owned(),
            |misfit| misfit.sentence,
        )))
    }
}

impl Converter<'_, '_> {
    fn spelling(&self, name: Name) -> QName {
        let (uri, local) = self.runtime.program.types.spelling(name);
        QName {
            uri: uri.to_owned(),
            local: local.to_owned(),
        }
    }

    fn name(&mut self, name: &QName) -> Name {
        let types = &mut self.runtime.program.types;
        let namespace = if name.uri.is_empty() {
            Namespace::NONE
        } else {
            types.namespace(&name.uri)
        };
        types.name(namespace, &name.local)
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        let outcome = self
            .runtime
            .spend(steps)
            .and_then(|()| self.runtime.reserve(0));
        outcome.map_err(|stop| self.stop = Some(stop)).ok()
    }

    fn value(&mut self, datum: Datum) -> Value {
        match datum {
            Datum::Text(text) => Value::owned_string(text),
            Datum::Truth(truth) => truth.into(),
            Datum::Integer(integer) => integer.into(),
            Datum::Float(float) => Value::Float(float),
            Datum::Atom(name) => Value::Atom(self.name(&name)),
            Datum::List(items) => Value::sequence(items.into_iter().map(|item| self.value(item))),
            Datum::Record(fields) => {
                let named = |(label, datum): (&str, Datum)| {
                    (
                        QName {
                            uri: String::new(),
                            local: label.to_owned(),
                        },
                        datum,
                    )
                };
                self.record(fields.into_iter().map(named).collect())
            }
        }
    }

    fn record(&mut self, fields: Vec<(QName, Datum)>) -> Value {
        Value::record(
            fields
                .into_iter()
                .map(|(label, datum)| (self.name(&label), self.value(datum))),
        )
    }

    /// What a name in an attribute means: by the prefixes that came with its element, or else the program's.
    fn resolved(&self, written: &str, prefixes: &crate::value::Prefixes) -> QName {
        let (prefix, local) = written
            .trim()
            .split_once(':')
            .unwrap_or(("", written.trim()));
        let program = &self.runtime.program;
        let own = prefixes
            .iter()
            .flat_map(|table| table.iter())
            .rfind(|binding| binding.0 == prefix);
        let declared = program
            .notation
            .namespace_of(prefix)
            .map(|namespace| program.types.uri(namespace));
        let uri = own
            .map(|binding| binding.1.as_str())
            .or(declared)
            .unwrap_or_default();
        QName {
            uri: uri.to_owned(),
            local: local.to_owned(),
        }
    }
}

impl Document for Converter<'_, '_> {
    type Node = Value;

    fn open(&mut self, element: &Value) -> Option<Opened<Value>> {
        let Value::Element(element) = element else {
            return None;
        };
        let Value::Atom(tag) = element.tag else {
            return None;
        };
        let attributes = self.attributes(&element.attributes)?;
        let said = attributes.iter().find(|(name, _)| name.is_type_attribute());
        Some(Opened {
            name: self.spelling(tag),
            type_: said.map(|(_, written)| self.resolved(written, &element.prefixes)),
            children: self.children(&element.content)?,
            attributes,
        })
    }

    fn children(&mut self, sequence: &Value) -> Option<Vec<Child<Value>>> {
        let mut children = Vec::new();
        let mut letter = [0; 4];
        let mut pieces = sequence.pieces();
        for piece in &mut pieces {
            self.spend(4)?;
            let run = match piece {
                Piece::Text(run) => run,
                Piece::Item(Value::Char(character)) => character.encode_utf8(&mut letter),
                Piece::Item(node @ Value::Element(element))
                    if let Value::Atom(tag) = element.tag =>
                {
                    children.push(Child::Element {
                        name: self.spelling(tag),
                        node: node.clone(),
                    });
                    continue;
                }
                Piece::Item(_) => return None,
            };
            match children.last_mut() {
                Some(Child::Text(text)) => text.push_str(run),
                Some(Child::Element { .. }) | None => children.push(Child::Text(run.to_owned())),
            }
        }
        pieces.rest.is_atom(Name::NIL).then_some(children)
    }

    fn attributes(&mut self, record: &Value) -> Option<Vec<(QName, String)>> {
        let Value::Record(record) = record else {
            return None;
        };
        self.spend(1 + record.fields().len())?;
        let longest = self.runtime.longest_text();
        let field =
            |(label, value): &(Name, Value)| Some((self.spelling(*label), value.to_text(longest)?));
        record.fields().iter().map(field).collect()
    }

    fn begin(&mut self) {
        self.contents.begin();
    }

    fn end(&mut self, name: &QName, attributes: Vec<(QName, Datum)>, simple: Option<Datum>) {
        let children = self.contents.finish(Value::NIL);
        let content = simple.map_or(children, |datum| self.value(datum));
        let element = Value::element(
            Value::Atom(self.name(name)),
            self.record(attributes),
            content,
            None,
        );
        self.contents.push(element);
    }

    fn push_text(&mut self, text: &str) {
        self.contents.push_text(text);
    }

    fn push_copy(&mut self, node: &Value) {
        self.contents.push(node.clone());
    }

    fn push_datum(&mut self, datum: Datum) {
        let value = self.value(datum);
        self.contents.push(value);
    }

    fn push_record(&mut self, fields: Vec<(QName, Datum)>) {
        let record = self.record(fields);
        self.contents.push(record);
    }
}
