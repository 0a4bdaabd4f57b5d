//! Data of the host, as a value of a given type.
//!
//! The type decides among the readings of a datum: `1` is an `Int` or else a `Float`, and `"a"` a string, a
//! character or an atom. Parts are read one by one, and each rules out the cases of a union that it does not
//! fit, so nothing is read twice.
//!
//! # An example
//!
//! Take `{ size: 1, kind: "b" }` at ``{ kind=`a size=Int } | { kind=`b size=Float }``. Strings are read first,
//! as they tend to tell cases apart. `kind` is wanted in `` `a | `b ``, and leaves the second case alone. So `size`
//! is wanted in `Float`, and becomes `1.`.

use super::outward::GREATEST_SAFE_INTEGER;
use crate::boundary::{ELEMENT_KEYS, Look, NilLook, name_spelt, spell};
use crate::excerpt::one_line;
use crate::problem::Problem;
use crate::runtime::{Evaluation, Runtime, Stop};
use crate::value::{Callable, Foreign, SequenceBuilder, Value};
use setwise_report::Code;
use setwise_report::foreign::{Data, Datum, HostFunction};
use setwise_types::{Field, Integer, Kind, Name, Place, Type};
use std::rc::Rc;

const LONGEST_EXCERPT: usize = 80;
/// A longer path loses its middle.
const MOST_STEPS_SHOWN: usize = 12;

/// What is coming in, for messages.
pub(crate) struct Arrival<'n> {
    /// Such as "the result of the import ‘shout’".
    pub(crate) subject: &'n dyn Fn() -> String,
    /// What to call the functions in it.
    pub(crate) function_name: &'n Rc<str>,
}

/// An array or an object that has been begun.
struct Open<'d> {
    node: usize,
    /// Those that have been converted, in order.
    done: Vec<Value>,
    /// The type that the part under way is wanted in.
    wanted: Type,
    form: Form<'d>,
}

enum Form<'d> {
    List(List<'d>),
    /// A record or an element.
    Product(Product<'d>),
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Plain,
    /// The content of an element, in which a string is a run of characters.
    Content,
    /// Several arguments, which make a tuple.
    Arguments,
}

struct List<'d> {
    items: &'d [usize],
    role: Role,
    /// What the items from the next on must make.
    state: Type,
    /// Whether the last item left the state as it was, as under a star.
    is_looping: bool,
    /// Whether the last item is the second part of the last pair.
    has_tail: bool,
}

struct Product<'d> {
    kind: Kind,
    parts: Vec<Part<'d>>,
    /// For each case of the type that is still possible, the type of each part.
    cases: Vec<Vec<Type>>,
}

struct Part<'d> {
    key: &'d str,
    place: Place,
    /// `None` for attributes or content that were left out.
    node: Option<usize>,
}

struct Reading<'r, 'a, 'd> {
    runtime: &'r mut Runtime<'a>,
    nodes: &'d [Datum],
    arrival: &'r Arrival<'r>,
    open: Vec<Open<'d>>,
    is_open: Vec<bool>,
}

impl Runtime<'_> {
    pub(crate) fn inward(&mut self, data: &Data, type_: Type, arrival: &Arrival<'_>) -> Evaluation {
        Reading::new(self, data, arrival).read(0, type_, Role::Plain)
    }

    /// The one argument that a list of arguments stands for. JavaScript often passes more than are wanted.
    pub(crate) fn inward_arguments(
        &mut self,
        data: &Data,
        domain: Type,
        arrival: &Arrival<'_>,
    ) -> Evaluation {
        let is_tuple = self.look(domain)?.is_tuple();
        let Some(Datum::List(arguments)) = data.nodes.first() else {
            return Err(Problem::internal("the arguments of a call are no list").into());
        };
        match arguments[..] {
            [] => {
                let nodes = vec![Datum::Nothing];
                self.inward(&Data { nodes }, domain, arrival)
            }
            [_, _, ..] if is_tuple => {
                Reading::new(self, data, arrival).read(0, domain, Role::Arguments)
            }
            [first, ..] => Reading::new(self, data, arrival).read(first, domain, Role::Plain),
        }
    }
}

fn describe(datum: &Datum) -> String {
    let text = match datum {
        Datum::Nothing => "null or undefined".to_owned(),
        Datum::Boolean(truth) => truth.to_string(),
        Datum::Number(number)
            if number.is_finite() && number.abs() > GREATEST_SAFE_INTEGER as f64 =>
        {
            format!("{number:e}, which is no safe integer")
        }
        Datum::Number(number) => number.to_string(),
        Datum::BigInteger(digits) => format!("{digits}n"),
        Datum::Text(text) => format!("\"{text}\""),
        Datum::List(items) => format!("an array of length {}", items.len()),
        Datum::Object(_) => "an object".to_owned(),
        Datum::HostFunction(_) | Datum::GuestFunction(_) => "a function".to_owned(),
        Datum::Unconvertible(noun) => noun.clone(),
    };
    one_line(&text, LONGEST_EXCERPT)
}

impl<'r, 'a, 'd> Reading<'r, 'a, 'd> {
    fn new(runtime: &'r mut Runtime<'a>, data: &'d Data, arrival: &'r Arrival<'r>) -> Self {
        Self {
            runtime,
            nodes: &data.nodes,
            arrival,
            open: Vec::new(),
            is_open: vec![false; data.nodes.len()],
        }
    }

    fn datum(&self, node: usize) -> Evaluation<&'d Datum> {
        let missing = || Problem::internal("data from the host names a part that it lacks").into();
        self.nodes.get(node).ok_or_else(missing)
    }

    fn read(mut self, root: usize, type_: Type, role: Role) -> Evaluation {
        let mut finished = self.begin(root, type_, role)?;
        while let Some(mut innermost) = self.open.pop() {
            self.runtime.count_part()?;
            if let Some(value) = finished.take() {
                self.accept(&mut innermost, value)?;
            }
            finished = self.go_on(innermost)?;
        }
        let value =
            finished.ok_or_else(|| Problem::internal("data from the host gave no value"))?;
        // The cases of a record type leave out any demand that some other field exist.
        if self.runtime.holds(&value, Type::ANY, type_)? {
            Ok(value)
        } else {
            Err(self.mismatch(type_, self.datum(root)?))
        }
    }

    fn refusal(&self, complaint: &str) -> Stop {
        let step = |open: &Open<'_>| match &open.form {
            Form::List(_) => format!("[{}]", open.done.len()),
            Form::Product(product) => format!(".{}", product.parts[open.done.len()].key),
        };
        let mut path: Vec<String> = self.open.iter().map(step).collect();
        if path.len() > MOST_STEPS_SHOWN {
            path.splice(3..path.len() + 4 - MOST_STEPS_SHOWN, ["…".to_owned()]);
        }
        let place = match path.concat().trim_start_matches('.') {
            "" => String::new(),
            path => format!(" at {path}"),
        };
        let subject = (self.arrival.subject)();
        Problem::unplaced(
            Code::Blame,
            &format!("{subject} is wrong{place}: {complaint}"),
        )
        .into()
    }

    fn type_text(&mut self, type_: Type) -> String {
        one_line(&self.runtime.program.print(type_), LONGEST_EXCERPT)
    }

    fn mismatch(&mut self, wanted: Type, found: &Datum) -> Stop {
        let wanted = match self.runtime.program.types.is_empty(wanted) {
            Ok(true) => "nothing".to_owned(),
            Ok(false) => self.type_text(wanted),
            Err(exhausted) => return exhausted.into(),
        };
        self.refusal(&format!("expected {wanted}, but found {}", describe(found)))
    }

    /// Gives the value if it has no parts, and otherwise opens it.
    fn begin(&mut self, node: usize, wanted: Type, role: Role) -> Evaluation<Option<Value>> {
        let datum = self.datum(node)?;
        if self.is_open[node] {
            return Err(self.refusal("it contains itself"));
        }
        let look = self.runtime.look(wanted)?;
        let form = if let Datum::List(items) = datum {
            let is_string = look.is_text && role == Role::Plain;
            let fits = if items.is_empty() {
                look.has_nil
            } else {
                !look.pairs.is_empty()
            };
            (fits && !is_string).then_some(Form::List(List {
                items,
                role,
                state: wanted,
                is_looping: false,
                has_tail: false,
            }))
        } else if let Datum::Object(fields) = datum {
            self.product(fields, &look)?.map(Form::Product)
        } else if let Some(value) = self.leaf(datum, wanted)? {
            return Ok(Some(value));
        } else {
            None
        };
        let Some(form) = form else {
            return Err(self.mismatch(wanted, datum));
        };
        self.is_open[node] = true;
        self.open.push(Open {
            node,
            done: Vec::new(),
            wanted,
            form,
        });
        Ok(None)
    }

    /// The first reading of a datum without parts that is in the type.
    fn leaf(&mut self, datum: &Datum, wanted: Type) -> Evaluation<Option<Value>> {
        let look = self.runtime.look(wanted)?;
        let mut readings = Vec::new();
        match datum {
            Datum::Nothing => {
                let is_unit = look.pairs.is_empty() || wanted == Type::ANY;
                readings.extend((is_unit || look.nil == NilLook::Null).then_some(Value::NIL));
            }
            Datum::Boolean(truth) => readings.push(Value::from(*truth)),
            Datum::Number(number) => {
                if number.fract() == 0.0 && number.abs() <= GREATEST_SAFE_INTEGER as f64 {
                    readings.push(Value::Int(*number as i64));
                }
                readings.push(Value::Float(*number));
            }
            Datum::BigInteger(digits) => {
                self.runtime.allow_integer(3 * digits.len())?;
                readings.extend(digits.parse::<Integer>().ok().map(Value::from));
            }
            Datum::Text(text) => {
                self.runtime.spend(text.len() / 16)?;
                if look.has_text
                    && self
                        .runtime
                        .holds(&Value::string(text), Type::ANY, wanted)?
                {
                    return Ok(Some(Value::string(text)));
                }
                readings.extend(text.parse().ok().map(Value::Char));
                let types = &mut self.runtime.program.types;
                if !text.is_empty() && types.restrict(wanted, Kind::Atom) != Type::EMPTY {
                    let name = name_spelt(types, text);
                    let has_own_look = [Name::NIL, Name::TRUE, Name::FALSE].contains(&name);
                    readings.extend((!has_own_look).then_some(Value::Atom(name)));
                }
            }
            Datum::HostFunction(function) => readings = self.functions(function, wanted)?,
            Datum::List(_)
            | Datum::Object(_)
            | Datum::GuestFunction(_)
            | Datum::Unconvertible(_) => {}
        }
        for reading in readings {
            if self.runtime.holds(&reading, Type::ANY, wanted)? {
                return Ok(Some(reading));
            }
        }
        Ok(None)
    }

    /// A host function under each interface that the type offers. Its results are checked as they come.
    fn functions(
        &mut self,
        function: &Rc<dyn HostFunction>,
        wanted: Type,
    ) -> Evaluation<Vec<Value>> {
        let types = &mut self.runtime.program.types;
        let mut readings = Vec::new();
        for mut arrows in types.interfaces(wanted)? {
            if arrows.is_empty() {
                arrows.push([Type::ANY, Type::ANY]);
            }
            let members: Vec<Type> = arrows
                .iter()
                .map(|&[domain, result]| types.arrow(domain, result))
                .collect();
            let interface = types.intersection_all(&members);
            let foreign = Foreign {
                function: function.clone(),
                domain: types.domain(interface)?,
                arrows,
                name: self.arrival.function_name.clone(),
            };
            readings.push(Value::function(
                interface,
                Callable::Foreign(Box::new(foreign)),
            ));
        }
        Ok(readings)
    }

    /// `None` if the type has no record, and no element that the object could be.
    fn product(
        &mut self,
        fields: &'d [(String, usize)],
        look: &Look,
    ) -> Evaluation<Option<Product<'d>>> {
        let node_of = |key: &str| {
            fields
                .iter()
                .find(|field| field.0 == key)
                .map(|field| field.1)
        };
        let is_element = !look.elements.is_empty()
            && fields
                .iter()
                .all(|(key, _)| ELEMENT_KEYS.contains(&key.as_str()))
            && node_of(ELEMENT_KEYS[0]).is_some()
            && (look.records.is_empty() || fields.len() == ELEMENT_KEYS.len());
        if is_element {
            let places = [Place::Tag, Place::Attributes, Place::Content];
            let parts = ELEMENT_KEYS
                .into_iter()
                .zip(places)
                .map(|(key, place)| Part {
                    key,
                    place,
                    node: node_of(key),
                });
            return Ok(Some(Product {
                kind: Kind::Element,
                parts: parts.collect(),
                cases: look.elements.iter().map(|case| case.to_vec()).collect(),
            }));
        }
        if look.records.is_empty() {
            return Ok(None);
        }
        self.record(fields, look).map(Some)
    }

    fn record(&mut self, fields: &'d [(String, usize)], look: &Look) -> Evaluation<Product<'d>> {
        let mut fields: Vec<&(String, usize)> = fields.iter().collect();
        fields.sort_by_key(|field| {
            !matches!(
                self.nodes.get(field.1),
                Some(Datum::Text(_) | Datum::Boolean(_))
            )
        });
        self.runtime.spend(fields.len() * look.records.len())?;
        let types = &mut self.runtime.program.types;
        let labels: Vec<Name> = fields
            .iter()
            .map(|(key, _)| name_spelt(types, key))
            .collect();
        let mut cases = Vec::new();
        let mut missing = None;
        for case in &look.records {
            let is_missing =
                |(label, field): &&(Name, Field)| !field.is_optional && !labels.contains(label);
            match case.record.fields.iter().find(is_missing) {
                Some(&(label, _)) => missing = missing.or(Some(label)),
                None => cases.push(
                    labels
                        .iter()
                        .map(|&label| case.record.field(label).type_)
                        .collect(),
                ),
            }
        }
        if let (true, Some(label)) = (cases.is_empty(), missing) {
            let label = spell(types, label);
            return Err(self.refusal(&format!("the field ‘{label}’ is missing")));
        }
        let parts = fields.iter().zip(labels).map(|((key, node), label)| Part {
            key,
            place: Place::Field(label),
            node: Some(*node),
        });
        Ok(Product {
            kind: Kind::Record,
            parts: parts.collect(),
            cases,
        })
    }

    /// Takes in a part, and rules out the cases that it does not fit.
    fn accept(&mut self, open: &mut Open<'d>, value: Value) -> Evaluation<()> {
        let index = open.done.len();
        match &mut open.form {
            Form::List(list) if list.has_tail => {}
            Form::List(list) => {
                let look = self.runtime.look(list.state)?;
                let halves = self.runtime.halves(&look, &value, look.item)?;
                let rest = halves.map_or(Type::EMPTY, |halves| halves.rest);
                list.is_looping = rest == list.state;
                list.state = rest;
            }
            Form::Product(product) => {
                let mut fitting = Vec::new();
                for case in std::mem::take(&mut product.cases) {
                    if self.runtime.holds(&value, open.wanted, case[index])? {
                        fitting.push(case);
                    }
                }
                product.cases = fitting;
            }
        }
        open.done.push(value);
        Ok(())
    }

    /// Begins the next part. Gives that part, or the whole, if it is finished at once.
    fn go_on(&mut self, mut open: Open<'d>) -> Evaluation<Option<Value>> {
        let index = open.done.len();
        match &mut open.form {
            Form::List(list) => {
                let Some(&node) = list.items.get(index) else {
                    return self.close(open).map(Some);
                };
                if let (Role::Content, Datum::Text(text)) = (list.role, self.datum(node)?) {
                    let state = self.after_text(list.state, text)?;
                    let before = std::mem::replace(&mut list.state, state);
                    if state != Type::EMPTY {
                        open.done.push(Value::string(text));
                        self.open.push(open);
                        return Ok(None);
                    }
                    self.open.push(open);
                    return Err(self.mismatch(before, self.datum(node)?));
                }
                list.has_tail =
                    index > 0 && index + 1 == list.items.len() && self.is_tail(list, node)?;
                let wanted = match list.has_tail {
                    true => list.state,
                    false => self.runtime.look(list.state)?.item,
                };
                open.wanted = wanted;
                self.open.push(open);
                self.begin(node, wanted, Role::Plain)
            }
            Form::Product(product) => {
                let Some(&Part { place, node, .. }) = product.parts.get(index) else {
                    return self.close(open).map(Some);
                };
                let types: Vec<Type> = product.cases.iter().map(|case| case[index]).collect();
                let wanted = self.runtime.program.types.union_all(&types);
                open.wanted = wanted;
                self.open.push(open);
                let role = if place == Place::Content {
                    Role::Content
                } else {
                    Role::Plain
                };
                match node {
                    Some(node) => self.begin(node, wanted, role),
                    None => self.left_out(role, wanted).map(Some),
                }
            }
        }
    }

    /// An element may do without attributes and content.
    fn left_out(&mut self, role: Role, wanted: Type) -> Evaluation {
        let empty = if role == Role::Content {
            Value::NIL
        } else {
            Value::record([])
        };
        if self.runtime.holds(&empty, Type::ANY, wanted)? {
            Ok(empty)
        } else {
            Err(self.mismatch(wanted, &Datum::Nothing))
        }
    }

    fn after_text(&mut self, mut state: Type, text: &str) -> Evaluation<Type> {
        for character in text.chars() {
            self.runtime.count_part()?;
            let look = self.runtime.look(state)?;
            let halves = self
                .runtime
                .halves(&look, &Value::Char(character), Type::ANY)?;
            state = halves.map_or(Type::EMPTY, |halves| halves.rest);
        }
        Ok(state)
    }

    /// Whether the last item of an array is the last part of a tuple, as in `[1, 2]` for `(Int, Int)`.
    fn is_tail(&mut self, list: &List<'d>, node: usize) -> Evaluation<bool> {
        if list.role == Role::Arguments {
            return Ok(true);
        }
        let look = self.runtime.look(list.state)?;
        if look.last_item == Type::EMPTY && !look.has_nil || look.is_text {
            return Ok(look.is_text || look.pairs.is_empty() || self.may_fit(node, list.state)?);
        }
        Ok(!list.is_looping
            && !self.may_fit(node, look.last_item)?
            && self.may_fit(node, list.state)?)
    }

    /// Looks at the datum's own level only.
    fn may_fit(&mut self, node: usize, type_: Type) -> Evaluation<bool> {
        let look = self.runtime.look(type_)?;
        let datum = self.datum(node)?;
        Ok(if let Datum::List(items) = datum {
            !look.is_text && (!look.pairs.is_empty() || items.is_empty() && look.has_nil)
        } else if let Datum::Object(_) = datum {
            !look.records.is_empty() || !look.elements.is_empty()
        } else {
            self.leaf(datum, type_)?.is_some()
        })
    }

    fn close(&mut self, open: Open<'d>) -> Evaluation {
        self.is_open[open.node] = false;
        let mut done = open.done;
        match open.form {
            Form::List(list) => {
                if !list.has_tail && !self.runtime.look(list.state)?.has_nil {
                    let more = self.type_text(list.state);
                    return Err(self.refusal(&format!(
                        "the array is too short, and must go on with {more}"
                    )));
                }
                let tail = done.pop_if(|_| list.has_tail).unwrap_or(Value::NIL);
                let mut sequence = SequenceBuilder::default();
                for (value, &node) in done.into_iter().zip(list.items) {
                    match (list.role, self.datum(node)?) {
                        (Role::Content, Datum::Text(_)) => sequence.splice(value),
                        _ => sequence.push(value),
                    }
                }
                Ok(sequence.finish(tail))
            }
            Form::Product(product) if product.kind == Kind::Element => {
                let parts: Result<[Value; 3], _> = done.try_into();
                let [tag, attributes, content] =
                    parts.map_err(|_| Problem::internal("an element does not have three parts"))?;
                Ok(Value::element(tag, attributes, content, None))
            }
            Form::Product(product) => {
                let labels = product.parts.iter().filter_map(|part| {
                    if let Place::Field(label) = part.place {
                        Some(label)
                    } else {
                        None
                    }
                });
                Ok(Value::record(labels.zip(done)))
            }
        }
    }
}
