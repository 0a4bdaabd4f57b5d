//! A value of the program, as data of the host.
//!
//! Each part is converted under the type that its place has, given the parts before it. So in
//! ``(`text, String) | (`marks, [ Int* ])``, the tag decides whether `[]` is `""`.

use super::Exported;
use crate::boundary::{ELEMENT_KEYS, NilLook, spell};
use crate::problem::Problem;
use crate::runtime::{Evaluation, Runtime, Stop};
use crate::value::{Element, Record, Value};
use setwise_report::foreign::{Data, Datum, GuestFunction};
use setwise_types::{Kind, Name, Type};
use std::rc::Rc;

/// Beyond this, a number of JavaScript skips integers.
pub(super) const GREATEST_SAFE_INTEGER: u64 = (1 << 53) - 1;

/// A part whose node has a place and no content yet.
struct Waiting {
    node: usize,
    value: Value,
    type_: Type,
    is_content: bool,
}

struct Departure<'r, 'a> {
    runtime: &'r mut Runtime<'a>,
    nodes: Vec<Datum>,
    waiting: Vec<Waiting>,
    /// What messages call the functions in the value.
    function_name: &'r Rc<str>,
}

impl Runtime<'_> {
    pub(crate) fn outward(
        &mut self,
        value: Value,
        type_: Type,
        name: &Rc<str>,
    ) -> Evaluation<Data> {
        let mut departure = Departure::new(self, name);
        departure.add(value, type_);
        departure.finish()
    }

    /// The list of arguments for a host function with so many parameters.
    pub(crate) fn outward_arguments(
        &mut self,
        mut value: Value,
        mut type_: Type,
        arity: usize,
        name: &Rc<str>,
    ) -> Evaluation<Data> {
        let mut departure = Departure::new(self, name);
        departure.nodes.push(Datum::Nothing);
        let mut arguments = Vec::new();
        while arguments.len() + 1 < arity
            && let look = departure.runtime.look(type_)?
            && look.is_tuple()
            && let Some((first, rest)) = value.split_first()
            && let Some(halves) = departure.runtime.halves(&look, &first, look.item)?
        {
            arguments.push(departure.add(first, halves.item));
            value = rest;
            type_ = halves.rest;
        }
        arguments.push(departure.add(value, type_));
        departure.nodes[0] = Datum::List(arguments);
        departure.finish()
    }
}

fn outside_its_type() -> Stop {
    Problem::internal("a value for the host is outside its type").into()
}

impl<'r, 'a> Departure<'r, 'a> {
    fn new(runtime: &'r mut Runtime<'a>, function_name: &'r Rc<str>) -> Self {
        Self {
            runtime,
            nodes: Vec::new(),
            waiting: Vec::new(),
            function_name,
        }
    }

    fn add_node(&mut self, datum: Datum) -> usize {
        self.nodes.push(datum);
        self.nodes.len() - 1
    }

    fn add(&mut self, value: Value, type_: Type) -> usize {
        self.add_as(value, type_, false)
    }

    fn add_as(&mut self, value: Value, type_: Type, is_content: bool) -> usize {
        let node = self.add_node(Datum::Nothing);
        self.waiting.push(Waiting {
            node,
            value,
            type_,
            is_content,
        });
        node
    }

    fn finish(mut self) -> Evaluation<Data> {
        while let Some(part) = self.waiting.pop() {
            self.runtime.count_part()?;
            self.nodes[part.node] = self.datum(&part)?;
        }
        Ok(Data { nodes: self.nodes })
    }

    fn datum(&mut self, part: &Waiting) -> Evaluation<Datum> {
        let type_ = part.type_;
        Ok(match &part.value {
            Value::Int(small) if small.unsigned_abs() <= GREATEST_SAFE_INTEGER => {
                Datum::Number(*small as f64)
            }
            Value::Int(small) => Datum::BigInteger(small.to_string()),
            Value::Big(big) => Datum::BigInteger(big.to_string()),
            Value::Float(float) => Datum::Number(*float),
            Value::Char(character) => Datum::Text(character.to_string()),
            Value::Atom(Name::TRUE) => Datum::Boolean(true),
            Value::Atom(Name::FALSE) => Datum::Boolean(false),
            Value::Atom(Name::NIL) if part.is_content => Datum::List(Vec::new()),
            Value::Atom(Name::NIL) => match self.runtime.look(type_)?.nil {
                NilLook::Text => Datum::Text(String::new()),
                NilLook::List => Datum::List(Vec::new()),
                NilLook::Null => Datum::Nothing,
            },
            Value::Atom(name) => Datum::Text(spell(&self.runtime.program.types, *name)),
            Value::Pair(_) | Value::Text(..) | Value::Lazy(_) => self.pairs(part)?,
            Value::Record(record) => self.record(&part.value, record, type_)?,
            Value::Element(element) => self.element(element, type_)?,
            Value::Function(function) => {
                let types = &mut self.runtime.program.types;
                let mut known = types.restrict(type_, Kind::Function);
                let domain = types.domain(known)?;
                // Under `Any`, only the function itself can say what it takes.
                if types.is_empty(domain)? {
                    known = self.runtime.closed_interface(function)?;
                }
                let types = &mut self.runtime.program.types;
                Datum::GuestFunction(GuestFunction(Rc::new(Exported {
                    value: part.value.clone(),
                    interfaces: types.interfaces(known)?,
                    domain: types.domain(known)?,
                    name: self.function_name.clone(),
                })))
            }
        })
    }

    /// A string, or else the items, followed by the last part if that is not `[]`.
    fn pairs(&mut self, part: &Waiting) -> Evaluation<Datum> {
        let mut rest = part.value.clone();
        let mut state = part.type_;
        if !part.is_content && !self.runtime.look(state)?.is_mixed && rest.is_string() {
            return Ok(Datum::Text(self.runtime.text(&rest)?));
        }
        let mut items = Vec::new();
        let mut run = String::new();
        loop {
            self.runtime.count_part()?;
            let look = self.runtime.look(state)?;
            if look.is_text && !part.is_content {
                items.push(self.add(rest, state));
                return Ok(Datum::List(items));
            }
            let Some((first, later)) = rest.split_first() else {
                break;
            };
            let halves = self.runtime.halves(&look, &first, look.item)?;
            let halves = halves.ok_or_else(outside_its_type)?;
            if let (true, Value::Char(character)) = (part.is_content, &first) {
                run.push(*character);
            } else {
                items.extend(self.end_run(&mut run));
                items.push(self.add(first, halves.item));
            }
            rest = later;
            state = halves.rest;
        }
        items.extend(self.end_run(&mut run));
        if !rest.is_atom(Name::NIL) {
            items.push(self.add(rest, state));
        }
        Ok(Datum::List(items))
    }

    fn end_run(&mut self, run: &mut String) -> Option<usize> {
        (!run.is_empty()).then(|| self.add_node(Datum::Text(std::mem::take(run))))
    }

    fn record(&mut self, value: &Value, record: &Record, type_: Type) -> Evaluation<Datum> {
        let look = self.runtime.look(type_)?;
        let (last, others) = look.records.split_last().ok_or_else(outside_its_type)?;
        let mut chosen = last;
        for case in others {
            if self.runtime.holds(value, type_, case.type_)? {
                chosen = case;
                break;
            }
        }
        let mut fields = Vec::new();
        for (label, content) in record.sorted(&self.runtime.program.types) {
            let node = self.add(content.clone(), chosen.record.field(*label).type_);
            fields.push((spell(&self.runtime.program.types, *label), node));
        }
        Ok(Datum::Object(fields))
    }

    fn element(&mut self, element: &Rc<Element>, type_: Type) -> Evaluation<Datum> {
        let look = self.runtime.look(type_)?;
        let (last, others) = look.elements.split_last().ok_or_else(outside_its_type)?;
        let mut chosen = *last;
        for &[tag, attributes, content] in others {
            let case = self.runtime.program.types.element(tag, attributes, content);
            if self
                .runtime
                .holds(&Value::Element(element.clone()), type_, case)?
            {
                chosen = [tag, attributes, content];
                break;
            }
        }
        let [tag, attributes, content] = chosen;
        let nodes = [
            self.add(element.tag.clone(), tag),
            self.add(element.attributes.clone(), attributes),
            self.add_as(element.content.clone(), content, true),
        ];
        let keys = ELEMENT_KEYS.map(str::to_owned);
        Ok(Datum::Object(keys.into_iter().zip(nodes).collect()))
    }
}
